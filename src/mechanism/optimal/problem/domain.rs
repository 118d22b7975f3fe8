//! The values that each variable may still take at one node of a search, and constraint propagation.

use super::{Interval, Problem};

/// Propagation passes over the applicants at most this often. Later passes seldom find anything.
const PASSES: usize = 3;

#[derive(Clone)]
pub struct Domain {
    /// Whether each option is still allowed.
    pub allowed: Vec<bool>,
    /// The copies along each edge.
    pub copies: Vec<Interval>,
    /// Whether each project runs, if that is decided. One without a minimum does.
    pub open: Vec<Option<bool>>,
}

impl Domain {
    pub fn whole(problem: &Problem) -> Self {
        let open = problem.projects.iter().map(|project| {
            if project.min_students == 0 || project.must_run {
                Some(true)
            } else {
                (project.min_students > project.max_students).then_some(false)
            }
        });
        Self {
            allowed: vec![true; problem.options.len()],
            copies: problem.edges.iter().map(|edge| Interval { lower: 0, upper: edge.max_copies }).collect(),
            open: open.collect(),
        }
    }

    /// Leaves the applicant only this option.
    pub fn fix(&mut self, problem: &Problem, option: usize) {
        for other in problem.options_of[problem.options[option].applicant].clone() {
            self.allowed[other] = other == option;
        }
    }

    pub fn options(&self, problem: &Problem, applicant: usize) -> impl DoubleEndedIterator<Item = usize> + Clone {
        problem.options_of[applicant].clone().filter(|&option| self.allowed[option])
    }

    /// The applicant's option, if it has just one.
    pub fn only_option(&self, problem: &Problem, applicant: usize) -> Option<usize> {
        let mut options = self.options(problem, applicant);
        options.next().filter(|_| options.next().is_none())
    }

    /// Removes values that no solution can have. Gives the students who are sure to be at each project, or nothing if
    /// the domain has no solution.
    pub fn propagate(&mut self, problem: &Problem) -> Option<Vec<i64>> {
        for pool in &problem.pools {
            self.limit_copies(&pool.edges, pool.supply())?;
        }
        for project in &problem.projects {
            if let Some(most) = project.max_resources {
                self.limit_copies(&project.edges, most)?;
            }
        }
        if let Some(budget) = problem.budget {
            self.limit_cost(problem, budget)?;
        }
        self.close_surplus_projects(problem)?;
        let capacity = |project: usize| match self.open[project] {
            Some(false) => 0,
            _ => problem.capacity(project, |edge| self.copies[edge].upper),
        };
        let capacities = Vec::from_iter((0..problem.projects.len()).map(capacity));
        let sure = self.remove_options_beyond(problem, &capacities)?;
        for project in (0..sure.len()).filter(|&project| sure[project] > 0) {
            if sure[project] > capacities[project] {
                return None;
            }
            self.open[project] = Some(true);
        }
        self.close_surplus_projects(problem)?;
        Some(sure)
    }

    /// Propagates that these edges together have at most `supply` copies.
    fn limit_copies(&mut self, edges: &[usize], supply: i64) -> Option<()> {
        let spare = supply - edges.iter().map(|&edge| self.copies[edge].lower).sum::<i64>();
        for &edge in edges {
            let copies = &mut self.copies[edge];
            copies.upper = copies.upper.min(copies.lower + spare);
        }
        (spare >= 0).then_some(())
    }

    fn limit_cost(&mut self, problem: &Problem, budget: i64) -> Option<()> {
        let spare = budget - problem.cost(&Vec::from_iter(self.copies.iter().map(|copies| copies.lower)));
        for (edge, copies) in self.copies.iter_mut().enumerate() {
            if let Some(affordable) = spare.checked_div(problem.copy_cost(edge)) {
                copies.upper = copies.upper.min(copies.lower + affordable);
            }
        }
        (spare >= 0).then_some(())
    }

    /// Closes the undecided projects of each open limit that is reached.
    fn close_surplus_projects(&mut self, problem: &Problem) -> Option<()> {
        for limit in &problem.open_limits {
            let running = limit.projects.iter().filter(|&&project| self.open[project] == Some(true)).count();
            if running > limit.at_most {
                return None;
            }
            if running == limit.at_most {
                for &project in &limit.projects {
                    self.open[project].get_or_insert(false);
                }
            }
        }
        Some(())
    }

    /// Forbids the options that no longer fit, and gives the students who are sure to be at each project.
    fn remove_options_beyond(&mut self, problem: &Problem, capacities: &[i64]) -> Option<Vec<i64>> {
        let mut sure = problem.present();
        let mut undecided = Vec::from_iter(0..problem.applicants.len());
        for _ in 0..PASSES {
            let mut remaining = Vec::with_capacity(undecided.len());
            for &applicant in &undecided {
                for option in problem.options_of[applicant].clone() {
                    let mut demands = problem.options[option].demands.iter();
                    self.allowed[option] = self.allowed[option]
                        && demands.all(|demand| sure[demand.project] + demand.students <= capacities[demand.project]);
                }
                self.options(problem, applicant).next()?;
                match self.only_option(problem, applicant) {
                    Some(option) => problem.options[option].add_to(&mut sure),
                    None => remaining.push(applicant),
                }
            }
            if remaining.len() == undecided.len() {
                break;
            }
            undecided = remaining;
        }
        Some(sure)
    }
}
