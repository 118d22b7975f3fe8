students:
  Mei Ling: [oak_0, elm_0]
  ada: [[oak_3, elm_3]]
  bo: [[oak_3, elm_3]]
  cy: []
projects:
  oak_0: {ranking: [Mei Ling, "*"], max_students: 6}
  oak_3: {max_resources: 1}
  elm_0: {seats: 2}
  elm_3: {seats: 2}
resources:
  teacher: {seats: {oak_0: 3, oak_3: 15}, count: 2}
  annex: {seats: 4, projects: [elm_0, elm_3]}
priority: [bo, [ada, cy], "*"]
