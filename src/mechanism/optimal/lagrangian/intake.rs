//! A project's first knapsack problem: which students it takes, for each number of seats that it might have.

use super::INFEASIBLE;

/// The work of one solve apart from its items, and of sorting one item, where looking at an item is 1.
const SOLVE_WORK: usize = 12;
const SORT_WORK: usize = 4;

/// The part of an option that lies at one project.
#[derive(Clone, Copy)]
pub struct Item {
    pub option: usize,
    pub applicant: usize,
    pub students: usize,
    /// The students of the whole option.
    pub size: usize,
    /// The points of the whole option, less what the multipliers of quotas charge for it.
    pub points: i64,
}

impl Item {
    pub fn share(&self) -> f64 {
        if self.students == self.size { 1.0 } else { self.students as f64 / self.size as f64 }
    }

    /// Its share of the option's profit. That is rounded up, so the shares add up to no less than the whole.
    fn profit(&self, multipliers: &[i64]) -> i64 {
        let profit = self.points - multipliers[self.applicant];
        if self.students == self.size {
            return profit;
        }
        -(-i128::from(profit) * self.students as i128).div_euclid(self.size as i128) as i64
    }
}

/// The constraints and costs of a project's head count.
pub struct Terms {
    /// The students who are sure to be there.
    pub sure: i64,
    /// How many more it can take.
    pub free: usize,
    pub min_students: i64,
    pub may_be_empty: bool,
    /// The weight of its squared head count.
    pub square_weight: i64,
    /// What the multipliers charge for running at all.
    pub opening_cost: i64,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub profit: i64,
    pub students: usize,
}

const NO_ENTRY: Entry = Entry { profit: INFEASIBLE, students: 0 };

struct Candidate {
    profit: i64,
    item: u32,
}

pub struct Intake {
    pub items: Vec<Item>,
    pub terms: Terms,
    /// The items of one student, the most profitable first.
    singles: Vec<Candidate>,
    teams: Vec<Candidate>,
    /// For each of `teams` and each number of students, whether the dynamic program took it.
    is_taken: Vec<bool>,
    /// The best intake for each number of free seats.
    best: Vec<Entry>,
}

impl Intake {
    pub fn new(terms: Terms) -> Self {
        Self { items: vec![], terms, singles: vec![], teams: vec![], is_taken: vec![], best: vec![] }
    }

    /// Solves it for these multipliers of the applicants, and gives the work done.
    pub fn solve(&mut self, multipliers: &[i64]) -> u64 {
        let most = self.select_candidates(multipliers).min(self.terms.free);
        self.fill_exactly(most);
        self.apply_terms();
        (SOLVE_WORK + self.items.len() + SORT_WORK * self.singles.len() + self.is_taken.len() + most) as u64
    }

    /// Gives the number of students in all candidates.
    fn select_candidates(&mut self, multipliers: &[i64]) -> usize {
        let terms = &self.terms;
        let profit = |item: &Item| item.profit(multipliers);
        // A student who brings a loss is only ever taken to reach the minimum.
        let takes_losses =
            terms.sure < terms.min_students && (!terms.may_be_empty || self.items.iter().any(|item| profit(item) > 0));
        self.singles.clear();
        self.teams.clear();
        let mut students = 0;
        for (item, index) in self.items.iter().zip(0..) {
            let profit = profit(item);
            if takes_losses || profit > 0 {
                let candidates = if item.students == 1 { &mut self.singles } else { &mut self.teams };
                candidates.push(Candidate { profit, item: index });
                students += item.students;
            }
        }
        self.singles.sort_unstable_by(|a, b| b.profit.cmp(&a.profit).then(a.item.cmp(&b.item)));
        students
    }

    /// Finds the best profit from exactly each number of students up to `most`.
    fn fill_exactly(&mut self, most: usize) {
        self.best.clear();
        self.best.resize(most + 1, NO_ENTRY);
        self.best[0].profit = 0;
        for (count, single) in self.singles.iter().take(most).enumerate() {
            self.best[count + 1].profit = self.best[count].profit + single.profit;
        }
        self.is_taken.clear();
        self.is_taken.resize(self.teams.len() * (most + 1), false);
        for (team, is_taken) in self.teams.iter().zip(self.is_taken.chunks_mut(most + 1)) {
            let students = self.items[team.item as usize].students;
            for count in (students..=most).rev() {
                let with_team = self.best[count - students].profit + team.profit;
                is_taken[count] = with_team > self.best[count].profit;
                self.best[count].profit = self.best[count].profit.max(with_team);
            }
        }
    }

    /// Charges the costs of each head count, and turns "exactly so many" into "at most so many".
    fn apply_terms(&mut self) {
        let terms = &self.terms;
        let mut so_far = NO_ENTRY;
        for (students, entry) in self.best.iter_mut().enumerate() {
            let total = terms.sure + students as i64;
            let profit = entry.profit - terms.square_weight * total * total - terms.opening_cost * i64::from(total > 0);
            let is_allowed = total >= terms.min_students || total == 0 && terms.may_be_empty;
            if profit > so_far.profit && is_allowed && entry.profit > INFEASIBLE / 2 {
                so_far = Entry { profit, students };
            }
            *entry = so_far;
        }
    }

    /// More free seats than this are of no use.
    pub fn useful_seats(&self) -> i64 {
        self.best.len() as i64 - 1
    }

    pub fn best_with(&self, free_seats: i64) -> Entry {
        if free_seats < 0 { NO_ENTRY } else { self.best[free_seats.min(self.useful_seats()) as usize] }
    }

    /// Calls `take` with each item of the best intake of exactly this many students.
    pub fn trace_back(&self, mut students: usize, mut take: impl FnMut(&Item)) {
        for (team, is_taken) in self.teams.iter().zip(self.is_taken.chunks(self.best.len())).rev() {
            if is_taken[students] {
                let item = &self.items[team.item as usize];
                students -= item.students;
                take(item);
            }
        }
        for single in self.singles.iter().take(students) {
            take(&self.items[single.item as usize]);
        }
    }
}
