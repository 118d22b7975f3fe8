//! Tiny markets with several places, and their rules by the definitions. A set of projects is a bit mask.

use crate::generate::Random;
use serde_json::{Value, json};

pub const STUDENTS: usize = 3;
pub const PROJECTS: usize = 5;
const PERIODS: [&str; 3] = ["am", "pm", "eve"];

pub type Set = u8;
pub type Matching = [Set; STUDENTS];

pub fn members(set: Set) -> impl Iterator<Item = usize> + Clone {
    (0..PROJECTS).filter(move |project| set >> project & 1 == 1)
}

fn has(set: Set, project: usize) -> bool {
    set >> project & 1 == 1
}

#[derive(Clone, Debug)]
pub struct Market {
    /// Each student's tier of each project that she lists.
    pub tiers: [[Option<usize>; PROJECTS]; STUDENTS],
    /// Each project's tier of each student whom it accepts.
    pub priorities: [[Option<usize>; STUDENTS]; PROJECTS],
    pub places: [u32; STUDENTS],
    seats: [usize; PROJECTS],
    pub minimums: [usize; PROJECTS],
    periods: [u8; PROJECTS],
    /// The projects of the one topic.
    topic: Set,
    is_by_period: bool,
    /// The projects of each resource, which seats two.
    pub resources: Vec<Set>,
    /// Projects, and the most students at them together.
    pub region: Option<(Set, usize)>,
    /// Whether the first two students must be at different projects.
    pub are_apart: bool,
    pub held: Matching,
    pub assigned: Matching,
}

impl Market {
    pub fn draw(random: &mut Random) -> Self {
        let (style, has_ties) = (random.below(4), random.chance(0.3));
        let mut market = Self {
            tiers: std::array::from_fn(|_| {
                let order = random.shuffled(0..PROJECTS);
                std::array::from_fn(|at| random.chance(0.8).then(|| if has_ties { order[at] / 2 } else { order[at] }))
            }),
            priorities: std::array::from_fn(|_| std::array::from_fn(|_| random.chance(0.9).then(|| random.below(3)))),
            places: std::array::from_fn(|_| 1 + random.below(3) as u32),
            seats: std::array::from_fn(|_| random.below(3)),
            minimums: std::array::from_fn(|_| 0),
            periods: std::array::from_fn(|_| match style {
                0 => 0,
                1 | 2 => 1 << random.below(2),
                _ => random.below(8) as u8,
            }),
            topic: if random.chance(0.4) { random.below(32) as Set } else { 0 },
            is_by_period: style == 1 && random.chance(0.5),
            resources: (0..random.below(4).saturating_sub(1)).map(|_| 1 + random.below(31) as Set).collect(),
            region: random.chance(0.25).then(|| (1 + random.below(31) as Set, 1 + random.below(3))),
            are_apart: random.chance(0.25),
            held: [0; STUDENTS],
            assigned: [0; STUDENTS],
        };
        if style == 1 {
            market.places = [2; STUDENTS];
        }
        for _ in 0..if random.chance(0.4) { 5 } else { 0 } {
            let (mut next, student, project) = (market.clone(), random.below(STUDENTS), 1 << random.below(PROJECTS));
            if (market.start()[student] & project) == 0 {
                (if random.chance(0.25) { &mut next.assigned } else { &mut next.held })[student] |= project;
            }
            if next.is_possible(&next.start()) {
                market = next;
            }
        }
        let project = random.below(PROJECTS);
        if random.chance(0.3) && market.seats[project] == 2 && market.heads(&market.start(), project) == 0 {
            market.minimums[project] = 2;
        }
        market
    }

    pub fn to_json(&self) -> Value {
        let projects = |set: Set| Vec::from_iter(members(set).map(|project| format!("p{project}")));
        let list = |tiers: &[Option<usize>], prefix: &str| {
            let tier = |tier| {
                Vec::from_iter((0..tiers.len()).filter(|&at| tiers[at] == Some(tier)).map(|at| format!("{prefix}{at}")))
            };
            Vec::from_iter((0..PROJECTS).map(tier).filter(|names| !names.is_empty()))
        };
        let mut market = json!({ "students": {}, "projects": {} });
        for student in 0..STUDENTS {
            let name = &format!("s{student}");
            market["students"][name] = json!(list(&self.tiers[student], "p"));
            market["places"][name] = json!(self.places[student]);
            market["holds"][name] = json!(projects(self.held[student]));
            market["assigned"][name] = json!(projects(self.assigned[student]));
        }
        for project in 0..PROJECTS {
            market["projects"][format!("p{project}")] = json!({
                "ranking": list(&self.priorities[project], "s"),
                "seats": self.seats[project],
                "min_students": self.minimums[project],
                "periods": Vec::from_iter(members(self.periods[project]).map(|period| PERIODS[period])),
                "topic": has(self.topic, project).then_some("art"),
            });
        }
        for (index, &suited) in self.resources.iter().enumerate() {
            market["resources"][format!("r{index}")] = json!({ "seats": 2, "projects": projects(suited) });
        }
        if let Some((set, most)) = self.region {
            market["limits"]["region"] = json!({ "projects": projects(set), "at_most": most });
        }
        if self.are_apart {
            market["limits"]["apart"] = json!({ "students": ["s0", "s1"], "each": true, "at_most": 1 });
        }
        if self.is_by_period {
            market["ranked"] = json!("by_period");
        }
        market
    }

    pub fn start(&self) -> Matching {
        std::array::from_fn(|student| self.held[student] | self.assigned[student])
    }

    pub fn heads(&self, matching: &Matching, project: usize) -> usize {
        matching.iter().filter(|&&set| has(set, project)).count()
    }

    fn clash(&self, first: usize, second: usize) -> bool {
        first == second
            || self.periods[first] & self.periods[second] != 0
            || has(self.topic, first) && has(self.topic, second)
    }

    fn go_together(&self, student: usize, set: Set) -> bool {
        set.count_ones() <= self.places[student]
            && members(set).all(|a| members(set).all(|b| a == b || !self.clash(a, b)))
    }

    fn is_seated(&self, matching: &Matching, seats: [usize; PROJECTS], resources: &[Set]) -> bool {
        let Some((&first, others)) = resources.split_first() else {
            return (0..PROJECTS).all(|project| self.heads(matching, project) <= seats[project]);
        };
        members(first)
            .any(|at| self.is_seated(matching, std::array::from_fn(|p| seats[p] + 2 * usize::from(p == at)), others))
    }

    pub fn keeps_limits(&self, matching: &Matching) -> bool {
        let within = |(set, most): (Set, usize)| {
            members(set).map(|project| self.heads(matching, project)).sum::<usize>() <= most
        };
        self.region.is_none_or(within) && !(self.are_apart && matching[0] & matching[1] != 0)
    }

    /// Whether it keeps every ceiling.
    pub fn is_possible(&self, matching: &Matching) -> bool {
        (0..STUDENTS).all(|student| self.go_together(student, matching[student]))
            && self.keeps_limits(matching)
            && self.is_seated(matching, self.seats, &self.resources)
    }

    pub fn keeps_minimums(&self, matching: &Matching) -> bool {
        (0..PROJECTS).all(|project| !(1..self.minimums[project]).contains(&self.heads(matching, project)))
    }

    pub fn is_acceptable(&self, student: usize, project: usize) -> bool {
        has(self.start()[student], project)
            || self.tiers[student][project].is_some() && self.priorities[project][student].is_some()
    }

    /// Her standing there, the lower the better.
    pub fn standing(&self, student: usize, project: usize) -> Option<usize> {
        if has(self.start()[student], project) {
            Some(0)
        } else {
            self.priorities[project][student].map(|tier| tier + 1)
        }
    }

    fn tier(&self, student: usize, project: usize) -> usize {
        self.tiers[student][project].unwrap_or(PROJECTS)
    }

    /// Her places after she takes the project, if she would. She gives up only places in `loose`.
    pub fn taking(&self, student: usize, set: Set, loose: Set, project: usize) -> Option<Set> {
        let loose = set & loose & !self.assigned[student];
        let mut given_up: Set = members(set).filter(|&own| self.clash(own, project)).map(|own| 1 << own).sum();
        if given_up == 0 && set.count_ones() >= self.places[student] {
            given_up = 1 << members(loose).max_by_key(|&own| self.tier(student, own))?;
        }
        let is_worse = |own| has(loose, own) && self.tier(student, own) > self.tier(student, project);
        (self.is_acceptable(student, project) && members(given_up).all(is_worse))
            .then_some(set & !given_up | 1 << project)
    }

    fn list(&self, student: usize) -> Vec<usize> {
        let mut list = Vec::from_iter((0..PROJECTS).filter(|&project| self.is_acceptable(student, project)));
        list.sort_by_key(|&project| self.tier(student, project));
        list
    }

    fn take(&self, matching: &mut Matching, loose: &mut Set, student: usize, project: usize) -> bool {
        let Some(set) = self.taking(student, matching[student], *loose, project) else { return false };
        let mut next = *matching;
        next[student] = set;
        let fits = self.is_possible(&next);
        if fits {
            (*matching, *loose) = (next, *loose & set & !(1 << project));
        }
        fits
    }

    pub fn sd(&self) -> Matching {
        let (mut matching, mut loose) = (self.start(), self.held);
        for (student, loose) in loose.iter_mut().enumerate() {
            self.list(student).into_iter().for_each(|project| _ = self.take(&mut matching, loose, student, project));
        }
        matching
    }

    pub fn draft(&self) -> Matching {
        let (mut matching, mut loose, mut order) = (self.start(), self.held, Vec::from_iter(0..STUDENTS));
        loop {
            let before = matching;
            for &student in &order {
                _ = self
                    .list(student)
                    .into_iter()
                    .any(|project| self.take(&mut matching, &mut loose[student], student, project));
            }
            order.reverse();
            if matching == before {
                return matching;
            }
        }
    }

    /// Whether she would not take back any held place that she has lost, even at a tie.
    fn is_content(&self, student: usize, set: Set) -> bool {
        let is_as_good = |own, lost| {
            let (own_tier, lost_tier) = (self.tier(student, own), self.tier(student, lost));
            has(self.assigned[student], own)
                || own_tier < lost_tier
                || own_tier == lost_tier && has(self.held[student], own)
        };
        let is_full = set.count_ones() == self.places[student];
        members(self.held[student] & !set).all(|lost| {
            members(set).any(|own| self.clash(own, lost) && is_as_good(own, lost))
                || is_full && members(set).all(|own| is_as_good(own, lost))
        })
    }

    /// All that `optimal` may give.
    pub fn matchings(&self) -> Vec<Matching> {
        let sets = |student: usize| {
            Vec::from_iter((0..32).filter(|&set| {
                self.go_together(student, set)
                    && set & self.assigned[student] == self.assigned[student]
                    && members(set).all(|project| self.is_acceptable(student, project))
                    && self.is_content(student, set)
            }))
        };
        let ([first, second, third], mut all) = (std::array::from_fn(sets), vec![]);
        for (&a, &b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
            all.extend(
                third.iter().map(|&c| [a, b, c]).filter(|own| self.is_possible(own) && self.keeps_minimums(own)),
            );
        }
        all
    }

    fn choice(&self, student: usize, project: usize) -> i64 {
        let is_rival = |other: usize| !self.is_by_period || self.periods[other] == self.periods[project];
        let above =
            (0..PROJECTS).filter(|&other| self.tier(student, other) < self.tier(student, project) && is_rival(other));
        let in_topic = above.clone().filter(|&other| has(self.topic, other)).count();
        (1 + above.count() - in_topic.saturating_sub(1)) as i64
    }

    /// The value of a goal, as the user sees it.
    pub fn value(&self, goal: &str, matching: &Matching) -> i64 {
        let choices =
            (0..STUDENTS).flat_map(|student| members(matching[student]).map(move |own| self.choice(student, own)));
        let of_students = |number: &dyn Fn(usize) -> u32| (0..STUDENTS).map(number).sum::<u32>().into();
        match goal {
            "matched" => choices.count() as i64,
            "borda" => choices.map(|choice| PROJECTS as i64 + 1 - choice).sum(),
            "rank_sum" => choices.sum(),
            "squared_ranks" => choices.map(|choice| choice * choice).sum(),
            "worst_rank" => choices.max().unwrap_or(0),
            "even_places" => of_students(&|student| (self.places[student] - matching[student].count_ones()).pow(2)),
            "fewest_moves" => of_students(&|student| (self.held[student] & !matching[student]).count_ones()),
            "even_projects" => (0..PROJECTS).map(|project| self.heads(matching, project).pow(2) as i64).sum(),
            _ => unreachable!("{goal}"),
        }
    }

    /// Each student with a project that she would take, and the matching in which she has.
    fn moves(&self, matching: &Matching) -> Vec<(usize, usize, Matching)> {
        let pairs = (0..STUDENTS).flat_map(|student| (0..PROJECTS).map(move |project| (student, project)));
        let moved = |(student, project): (usize, usize)| {
            let mut next = *matching;
            next[student] = self.taking(student, matching[student], Set::MAX, project)?;
            Some((student, project, next))
        };
        pairs.filter_map(moved).collect()
    }

    pub fn claims(&self, matching: &Matching) -> usize {
        self.moves(matching).iter().filter(|(.., next)| self.is_possible(next) && self.keeps_minimums(next)).count()
    }

    /// Each student with one whom she envies, once for each project.
    pub fn envy(&self, matching: &Matching) -> Vec<(usize, usize)> {
        let mut all = vec![];
        for (student, project, next) in self.moves(matching) {
            for other in (0..STUDENTS).filter(|&other| has(matching[other], project)) {
                let mut next = next;
                next[other] &= !(1 << project);
                if self.standing(student, project) < self.standing(other, project) && self.keeps_limits(&next) {
                    all.push((student, other));
                }
            }
        }
        all
    }
}
