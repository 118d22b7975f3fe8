//! Single entries of a market, which need not be made for that if it is being changed.

use crate::error::Result;
use crate::model::{Choice, Id, Instance, Kind, Owner, Project, ProjectId, Revision};
use crate::runtime::host::arguments::from_value;
use crate::runtime::host::native_call::Call;
use crate::runtime::host::revised::Changes;
use crate::runtime::host::values::{LazyMap, from_datum, optional};
use crate::runtime::objects::profile::Profile;
use crate::runtime::policy::frame;
use rhai::{Array, Dynamic, Map};
use std::rc::Rc;

pub enum Market {
    Made(Instance),
    Changing(Box<Revision>),
}

from_value!(Market, "instance", "an instance or an outcome", |value, call| {
    // Only a made market notes whose list a policy reads.
    match Changes::held_by(value).filter(|_| !frame::is_in_policy()) {
        Some(changes) => Ok(Some(Market::Changing(Box::new(changes.revision)))),
        None => Ok(Instance::from_value(value, call)?.map(Market::Made)),
    }
});

impl Market {
    /// A student's list as groups of tied projects, each in declared order.
    pub fn tiers(&self, student: &str) -> Result<Vec<Array>> {
        let mut list = match self {
            Self::Made(market) => market.students.find(student).map(|s| market.lists_of(&[s]).list(s).to_vec())?,
            Self::Changing(market) => market.list(market.find_student(student)?),
        };
        list.sort_unstable_by_key(|choice| (choice.rank, choice.project));
        let name = |choice: &Choice| self.project_name(choice.project).into();
        Ok(list.chunk_by(|a, b| a.rank == b.rank).map(|tier| tier.iter().map(name).collect()).collect())
    }

    fn project_name(&self, project: ProjectId) -> &str {
        match self {
            Self::Made(market) => &market.projects[project],
            Self::Changing(market) => market.project_name(project),
        }
    }

    fn project(&self, name: &str) -> Result<(usize, Project)> {
        match self {
            Self::Made(market) => market.projects.find(name).map(|project| (project.index(), market.terms[project])),
            Self::Changing(market) => market.find_project(name).map(|project| (project.index(), market.terms(project))),
        }
    }

    /// A resource by its own name or by that of a copy.
    fn kind(&self, name: &str) -> Result<(usize, &Kind)> {
        match self {
            Self::Made(market) => {
                let copy = market.resources.get(name).or_else(|| market.resources.get(&format!("{name}#1")));
                let kind = copy
                    .map(|copy| market.kind_of[copy].index())
                    .or_else(|| market.kinds.iter().position(|kind| kind.name == name));
                kind.map(|kind| (kind, &market.kinds[kind])).ok_or_else(|| market.resources.unknown(name))
            }
            Self::Changing(market) => {
                let kind = market.find_kind(market.kind_copied_as(name).map_or(name, |kind| &kind.name))?;
                Ok((kind.index(), market.kind(kind)))
            }
        }
    }

    /// The index of a student, project or resource, and the values of its owner's terms after `name`.
    fn terms(&self, owner: Owner, name: &str) -> Result<(usize, Vec<Dynamic>)> {
        let number = |number: Option<u32>| optional(number.map(i64::from));
        match (owner, self) {
            (Owner::Student, Self::Made(market)) => Ok((market.students.find(name)?.index(), vec![])),
            (Owner::Student, Self::Changing(market)) => Ok((market.find_student(name)?.index(), vec![])),
            (Owner::Project, _) => {
                let (index, terms) = self.project(name)?;
                Ok((
                    index,
                    [
                        Some(terms.seats),
                        terms.max_students,
                        terms.max_resources,
                        Some(terms.min_students).filter(|&least| least > 0),
                    ]
                    .map(number)
                    .into(),
                ))
            }
            (Owner::Resource, _) => {
                let (index, kind) = self.kind(name)?;
                let offer =
                    |&(project, seats): &(ProjectId, u32)| (self.project_name(project).into(), number(Some(seats)));
                let is_there =
                    |offer: &&(ProjectId, u32)| !matches!(self, Self::Changing(market) if !market.has_project(offer.0));
                Ok((
                    index,
                    vec![
                        Dynamic::from_map(kind.seats().iter().filter(is_there).map(offer).collect()),
                        number(kind.count),
                    ],
                ))
            }
        }
    }

    /// The map of a student's, project's or resource's name, terms and attributes.
    pub fn profile(self, call: &Call, owner: Owner, name: &str) -> Result<Dynamic> {
        let (index, values) = self.terms(owner, name)?;
        let mut terms: Map =
            owner.terms().iter().map(|&term| term.into()).zip([name.into()].into_iter().chain(values)).collect();
        match self {
            Self::Made(instance) if frame::is_in_policy() => {
                return Ok(Dynamic::from(Rc::new(Profile { terms, instance, owner, index }) as Rc<dyn LazyMap>));
            }
            Self::Made(market) => {
                terms.extend(
                    market.attributes().of(owner).iter().map(|(key, own)| (key.into(), from_datum(own.get(index)))),
                );
            }
            Self::Changing(market) => {
                terms.extend(
                    market
                        .attribute_keys(owner)
                        .map(|key| (key.into(), from_datum(market.attribute(owner, index, key)))),
                );
            }
        }
        call.host.note_keys(terms.keys().map(|key| key.as_str()));
        Ok(terms.into())
    }
}
