//! Why a project turned a student away, in a step that had fixed capacities.

use super::turn::Turn;
use crate::analysis::priorities::place_in_ranking;
use crate::analysis::waiting::order_noun;
use crate::model::{Mechanism, ProjectId, Reserve, Ties};
use crate::text::{counted, ordinal};

impl Turn<'_> {
    pub fn on_fixed_seats(&self, project: ProjectId) -> String {
        let (seats, who) = (self.capacity(project), self.voice.who());
        if self.mechanism == Some(Mechanism::TeamDa) && u64::from(self.heads(project)) < seats {
            return format!("it has a seat for {who}, but no matching was found that passes nobody over");
        }
        let (taken, full) =
            (self.history.settled(self.step, project), format!("it was full, with {}", counted(seats, "seat")));
        let has_tenures = self.outcome.instance.commitments.has_tenures();
        let earlier = if has_tenures { "assigned or taken in an earlier step" } else { "taken in an earlier step" };
        let shared = if taken > 0 { format!("{full}, {taken} of them {earlier}") } else { full.clone() };
        let (reserves, is_passed) =
            (self.reserves(project), self.last_admitted(project) > Some(self.standing(project)));
        match (self.mechanism, self.cutoff(project)) {
            _ if seats == 0
                && let Some(load) = self.history.loads.barred_by(project) =>
            {
                format!("it does not run, as {} has as many other projects as allowed", load.kind.name)
            }
            _ if seats == 0 && self.history.loads.lacks_money(project) => {
                "it had been given no seat within the budget".to_owned()
            }
            _ if seats == 0 => "it had been given no seat".to_owned(),
            (_, None) if !reserves.is_empty() => format!("{shared}. {reserves}No other seat was left"),
            (_, Some(cutoff)) if !reserves.is_empty() => {
                format!("{shared}. {reserves}The rest went by ranking. {cutoff}")
            }
            (_, None) => format!("{full}, all {earlier}"),
            (Some(Mechanism::Immediate), _) if is_passed => {
                format!("{shared}. It accepted for good students who listed it higher than {who} did")
            }
            (Some(Mechanism::TeamDa), _) if is_passed => {
                format!("{shared}. It took somebody who stands after {who}, as can happen where teams stay together")
            }
            (Some(Mechanism::Ttc), _) => {
                format!("{shared}. Its seats were traded away before {who} could join a cycle")
            }
            (_, Some(cutoff)) => format!("{shared}. {cutoff}"),
        }
    }

    /// A sentence for each reserve that gave seats at the project.
    fn reserves(&self, project: ProjectId) -> String {
        let sentence = |reserve: &Reserve| {
            let seats = Some(self.history.reserved(self.step, project, &reserve.kind)).filter(|&seats| seats > 0)?;
            let whom =
                if reserve.is_eligible[self.student] { "to students who stand before" } else { "which is not for" };
            Some(format!(
                "{} went by the reserve for {}, {whom} {}. ",
                counted(seats, "seat"),
                reserve.kind,
                self.voice.who()
            ))
        };
        self.selection.iter().flat_map(|selection| &selection.reserves).filter_map(sentence).collect()
    }

    /// Other students go unnamed, so that the student can be shown the sentence.
    pub fn cutoff(&self, project: ProjectId) -> Option<String> {
        let (last, own, instance) = (self.last_admitted(project)?, self.standing(project), &self.outcome.instance);
        if last.0 < instance.commitments.first_tier() {
            return Some("Its seats stayed with those who held them".to_owned());
        }
        let (is, place) = (self.voice.is(), |priority| place_in_ranking(instance, project, priority));
        let in_order = |position: u128| ordinal(position as usize + 1);
        let tie = match instance.ranking(project) {
            Some(_) => format!("{} with the last admitted in its ranking", self.voice.does("tie")),
            None => "It ranks everybody alike".to_owned(),
        };
        Some(match (last.0 == own.0, self.ties()) {
            (true, Ties::Single) => format!(
                "{tie}; the cutoff was {} in {}, and {is} {}",
                in_order(last.1),
                order_noun(self.outcome),
                in_order(own.1)
            ),
            (true, Ties::Multiple) => format!(
                "{tie}; in its own lottery the cutoff was ticket {:08x}…, and {} ticket is {:08x}…",
                last.1 >> 96,
                self.voice.whose(),
                own.1 >> 96
            ),
            (false, _) => format!("The cutoff was {} in its ranking, and {is} {}", place(last.0), place(own.0)),
        })
    }
}
