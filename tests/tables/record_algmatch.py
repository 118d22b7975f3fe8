"""Prints random markets in Glasgow text, each with the student-optimal matching that algmatch finds.

    pip install algmatch==1.5.2
    python3 record_algmatch.py 60 > algmatch.jsonl
"""

import json
import random
import sys
import tempfile

import algmatch


def line(*numbers):
    return " ".join(map(str, numbers)) + "\n"


def market(draw, has_lecturers):
    students, projects = range(1, draw.randint(4, 12) + 1), range(1, draw.randint(3, 7) + 1)
    lecturers = range(1, draw.randint(1, 3) + 1) if has_lecturers else projects
    lecturer_of = {p: p if p in lecturers else draw.choice(lecturers) for p in projects}
    lists = {s: draw.sample(projects, draw.randint(1, len(projects))) for s in students}

    def ranking(lecturer):
        applicants = [s for s in students if any(lecturer_of[p] == lecturer for p in lists[s])]
        return draw.sample(applicants, len(applicants))

    text = line(len(students), len(projects), *[len(lecturers)] * has_lecturers)
    text += "".join(line(s, *lists[s]) for s in students)
    if has_lecturers:
        text += "".join(line(p, draw.randint(1, 3), lecturer_of[p]) for p in projects)
    return text + "".join(line(k, draw.randint(1, 4 if has_lecturers else 2), *ranking(k)) for k in lecturers)


for seed in range(int(sys.argv[1])):
    has_lecturers = seed % 4 > 0
    text = market(random.Random(seed), has_lecturers)
    with tempfile.NamedTemporaryFile("w", suffix=".txt") as file:
        file.write(text)
        file.flush()
        if has_lecturers:
            found = algmatch.SPAS(filename=file.name, optimised_side="students").get_stable_matching()["student_sided"]
        else:
            found = algmatch.HR(filename=file.name, optimised_side="residents").get_stable_matching()["resident_sided"]
    print(json.dumps({"text": text, "matching": {name: place or None for name, place in found.items()}}))
