//! From a relaxation's tendency to a whole layout, and to the two halves of a branch.

use super::domain::Domain;
use super::problem::Problem;
use super::relaxation::Tendency;
use super::transport::Decision;

/// How much the team tends to each of its bids. What the others leave is that of staying unmatched.
fn leanings(problem: &Problem, domain: &Domain, tendency: &Tendency, team: usize) -> Vec<(usize, f64)> {
    let bids = problem.bids_of[team].clone().filter(|&bid| domain.bids[bid]);
    let rest = 1.0 - bids.clone().map(|bid| tendency.bids[bid]).sum::<f64>();
    bids.map(|bid| (bid, if problem.bids[bid].heads.is_empty() { rest } else { tendency.bids[bid] })).collect()
}

fn rounded_copies(problem: &Problem, domain: &Domain, tendency: &Tendency) -> Vec<i64> {
    let mut copies: Vec<i64> = domain.copies.iter().map(|range| range.0).collect();
    let held = |edges: &[usize], copies: &[i64]| edges.iter().map(|&edge| copies[edge]).sum::<i64>();
    for pool in problem.pools.iter().filter(|pool| pool.is_lumpy) {
        // Each copy goes where most is missing. Seats never do harm, so all are placed.
        let missing = |&edge: &usize| {
            (copies[edge]..problem.edges[edge].most).map(move |n| (tendency.copies[edge] - n as f64, edge))
        };
        let mut wishes: Vec<_> = pool.edges.iter().flat_map(missing).collect();
        wishes.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut left = pool.copies.len() as i64 - held(&pool.edges, &copies);
        for (missing, edge) in wishes {
            let site = &problem.sites[problem.edges[edge].project];
            if left > 0 && site.slots.is_none_or(|slots| missing > 0.2 && held(&site.edges, &copies) < slots) {
                (copies[edge], left) = (copies[edge] + 1, left - 1);
            }
        }
    }
    copies
}

/// The layout nearest to the tendency. If the domain leaves only one, it is at least as good as that.
pub fn rounded(problem: &Problem, domain: &Domain, tendency: &Tendency) -> Vec<Decision> {
    let (copies, mut decisions) = (rounded_copies(problem, domain, tendency), vec![]);
    let mut loads: Vec<i64> = problem.sites.iter().map(|site| site.load).collect();
    let seats = |project: usize| {
        let (site, count) =
            (&problem.sites[project], |e: usize| if problem.is_lumpy(e) { copies[e] } else { problem.edges[e].most });
        site.most.min(site.seats + site.edges.iter().map(|&edge| count(edge) * problem.edges[edge].seats).sum::<i64>())
    };
    let mut teams: Vec<_> = problem.teams.iter().map(|&team| leanings(problem, domain, tendency, team)).collect();
    teams.iter_mut().for_each(|own| own.sort_by(|a, b| b.1.total_cmp(&a.1)));
    teams.sort_by(|a, b| (a.len() > 1).cmp(&(b.len() > 1)).then(b[0].1.total_cmp(&a[0].1)));
    for own in teams {
        let fits =
            |own: &&(usize, f64)| problem.bids[own.0].heads.iter().all(|&(p, heads)| loads[p] + heads <= seats(p));
        let bid = own.iter().find(fits).unwrap_or(&own[0]).0;
        problem.bids[bid].heads.iter().for_each(|&(project, heads)| loads[project] += heads);
        decisions.push(Decision::Bid(bid));
    }
    let (mut optional, mut open) =
        (Vec::from_iter((0..loads.len()).filter(|&p| problem.sites[p].least > 0)), vec![false; loads.len()]);
    let claim = |&project: &usize| {
        tendency.open[project] + f64::from(loads[project] > 0) + 2.0 * f64::from(domain.open[project].is_some())
    };
    optional.sort_by(|a, b| claim(b).total_cmp(&claim(a)));
    for project in optional {
        let site = &problem.sites[project];
        // Where one student is enough to run a project, only its clubs speak against it.
        let is_likely = claim(&project) >= if site.least == 1 { 0.05 } else { 0.5 } && seats(project) >= site.least;
        let fits =
            site.clubs.iter().all(|&club| problem.clubs[club].excess(|other| open[other] || other == project) == 0);
        open[project] = domain.open[project].unwrap_or(is_likely && fits);
        decisions.push(Decision::Open(project, open[project]));
    }
    let lumpy = (0..copies.len()).filter(|&edge| problem.is_lumpy(edge));
    decisions.into_iter().chain(lumpy.map(|edge| Decision::Copies(edge, copies[edge]))).collect()
}

/// An open decision. `Copies` stands for more than that many, and the others for themselves.
#[derive(Clone, Copy)]
pub struct Question {
    decision: Decision,
    /// How much the relaxation tends to yes, from 0 to 1.
    pub leaning: f64,
    /// About how many students it concerns.
    pub weight: f64,
}

impl Question {
    pub fn doubt(&self) -> f64 {
        self.leaning.min(1.0 - self.leaning).max(0.0)
    }

    pub fn answer(&self, problem: &Problem, domain: &mut Domain, yes: bool) {
        match self.decision {
            Decision::Copies(edge, copies) if yes => domain.copies[edge].0 = copies + 1,
            Decision::Copies(edge, copies) => domain.copies[edge].1 = copies,
            Decision::Open(project, _) => domain.open[project] = Some(yes),
            Decision::Bid(bid) if yes => domain.give(problem, bid),
            Decision::Bid(bid) => domain.bids[bid] = false,
        }
    }
}

pub fn questions(problem: &Problem, domain: &Domain, tendency: &Tendency) -> Vec<Question> {
    let mut all = vec![];
    for (edge, &(least, most)) in
        domain.copies.iter().enumerate().filter(|(e, own)| own.0 < own.1 && problem.is_lumpy(*e))
    {
        let (copies, weight) =
            ((tendency.copies[edge] as i64).clamp(least, most - 1), problem.edges[edge].seats as f64);
        all.push(Question {
            decision: Decision::Copies(edge, copies),
            leaning: tendency.copies[edge] - copies as f64,
            weight,
        });
    }
    for (project, site) in problem.sites.iter().enumerate().filter(|own| domain.open[own.0].is_none()) {
        all.push(Question {
            decision: Decision::Open(project, true),
            leaning: tendency.open[project],
            weight: 2.0 * site.least as f64,
        });
    }
    for own in problem.teams.iter().map(|&team| leanings(problem, domain, tendency, team)).filter(|own| own.len() > 1) {
        let question = |(bid, leaning)| Question {
            decision: Decision::Bid(bid),
            leaning,
            weight: problem.bids[bid].size().max(1) as f64,
        };
        all.extend(own.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(question));
    }
    all
}
