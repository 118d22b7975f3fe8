//! Embeds the engine, and gives policies a primitive written in Rust.

use spr::{Engine, Market, Outcome, Result, Run};

const POLICY: &str = "
policy follow_the_sample(rho = 0.25) {
  sample rho as sampled;
  match sampled by sd;
  allocate by minimal;
  allocate by most_listed;
  match rest by da;
  ensure strategyproof;
}";

/// Each free resource goes to the candidate that most sampled students list.
fn most_listed(outcome: &Outcome) -> Result<Outcome> {
    let (market, sampled) = (outcome.market(), outcome.group("sampled").unwrap_or_default());
    let lists = sampled.iter().map(|student| market.ranking(student)).collect::<Result<Vec<_>>>()?;
    let listings = |project: &&str| lists.iter().filter(|list| list.contains(project)).count();
    let mut next = outcome.clone();
    for (resource, _) in outcome.allocation().filter(|(_, project)| project.is_none()) {
        if let Some(project) = next.candidates(resource)?.into_iter().max_by_key(listings) {
            next = next.allocate(resource, project)?;
        }
    }
    Ok(next)
}

pub fn allocate_town() -> Result<Outcome> {
    let mut engine = Engine::new();
    engine.register_step("most_listed", most_listed).run_script("policy.spr", POLICY)?;
    engine.run(&Market::example("town")?, &Run::new("follow_the_sample").seed(1))
}

fn main() -> Result<()> {
    println!("{}", allocate_town()?);
    Ok(())
}
