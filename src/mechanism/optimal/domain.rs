//! What is still possible in one branch of the search.

use super::problem::Problem;

#[derive(Clone)]
pub struct Domain {
    pub bids: Vec<bool>,
    /// The least and the most copies along each edge.
    pub copies: Vec<(i64, i64)>,
    /// Whether each project runs, if that is decided. One without a minimum does.
    pub open: Vec<Option<bool>>,
}

impl Domain {
    pub fn whole(problem: &Problem) -> Self {
        Self {
            bids: vec![true; problem.bids.len()],
            copies: problem.edges.iter().map(|edge| (0, edge.most)).collect(),
            open: problem
                .sites
                .iter()
                .map(|site| {
                    (site.least == 0 || site.must_run).then_some(true).or((site.least > site.most).then_some(false))
                })
                .collect(),
        }
    }

    /// Leaves the applicant only this bid.
    pub fn give(&mut self, problem: &Problem, bid: usize) {
        problem.bids_of[problem.bids[bid].applicant].clone().for_each(|other| self.bids[other] = other == bid);
    }

    /// The applicant's bid, if it has just one.
    pub fn only_bid(&self, problem: &Problem, applicant: usize) -> Option<usize> {
        let mut bids = problem.bids_of[applicant].clone().filter(|&bid| self.bids[bid]);
        bids.next().filter(|_| bids.next().is_none())
    }

    /// Cuts copies along these edges down to a shared supply, unless they already pass it.
    fn share(&mut self, edges: &[usize], supply: i64) -> Option<()> {
        let spare = supply - edges.iter().map(|&edge| self.copies[edge].0).sum::<i64>();
        edges.iter().for_each(|&edge| self.copies[edge].1 = self.copies[edge].1.min(self.copies[edge].0 + spare));
        (spare >= 0).then_some(())
    }

    /// Closes the other projects of a club that has as many as it may, unless it has more.
    fn fill_clubs(&mut self, problem: &Problem) -> Option<()> {
        for club in &problem.clubs {
            let running = club.projects.iter().filter(|&&project| self.open[project] == Some(true)).count();
            if club.most.checked_sub(running)? == 0 {
                club.projects.iter().for_each(|&project| _ = self.open[project].get_or_insert(false));
            }
        }
        Some(())
    }

    /// Draws the plain consequences. Gives the students who are sure to be at each project, unless nothing is possible.
    pub fn narrow(&mut self, problem: &Problem) -> Option<Vec<i64>> {
        problem.pools.iter().try_for_each(|pool| self.share(&pool.edges, pool.copies.len() as i64))?;
        problem
            .sites
            .iter()
            .try_for_each(|site| site.slots.map_or(Some(()), |slots| self.share(&site.edges, slots)))?;
        self.fill_clubs(problem)?;
        let most = |(site, open): (&super::problem::Site, &Option<bool>)| {
            let added: i64 = site.edges.iter().map(|&edge| self.copies[edge].1 * problem.edges[edge].seats).sum();
            if *open == Some(false) { 0 } else { site.most.min(site.seats + added) }
        };
        let most: Vec<i64> = problem.sites.iter().zip(&self.open).map(most).collect();
        let mut loads: Vec<i64> = problem.sites.iter().map(|site| site.load).collect();
        let mut free: Vec<usize> = (0..problem.applicants.len()).collect();
        for _ in 0..3 {
            let mut still = Vec::with_capacity(free.len());
            for &applicant in &free {
                for bid in problem.bids_of[applicant].clone() {
                    let fits = || {
                        problem.bids[bid].heads.iter().all(|&(project, heads)| loads[project] + heads <= most[project])
                    };
                    self.bids[bid] = self.bids[bid] && fits();
                }
                self.bids[problem.bids_of[applicant].clone()].contains(&true).then_some(())?;
                match self.only_bid(problem, applicant) {
                    Some(bid) => problem.bids[bid].heads.iter().for_each(|&(project, heads)| loads[project] += heads),
                    None => still.push(applicant),
                }
            }
            if std::mem::replace(&mut free, still).len() == free.len() {
                break;
            }
        }
        for (project, &load) in loads.iter().enumerate().filter(|own| *own.1 > 0) {
            (load <= most[project]).then_some(())?;
            self.open[project] = Some(true);
        }
        self.fill_clubs(problem).map(|()| loads)
    }
}
