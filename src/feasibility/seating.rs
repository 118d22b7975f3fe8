//! Head counts that are known to fit, and questions about changing them.

use super::allowance::Heeded;
use super::part::Part;
use super::{layers, resource_rules};
use crate::context::{Context, Counts, Layer};
use crate::error::{Error, Result};
use crate::model::{Allocation, Network, Outcome, ProjectId, ResourceId};
use hashbrown::HashMap;

/// Starts from an outcome's head counts. A component is looked at when first asked about.
pub struct Seating<'a> {
    outcome: &'a Outcome,
    network: &'a Network,
    context: &'a Context,
    keep_fixed: bool,
    heeded: Heeded,
    parts: HashMap<usize, Part<'a>>,
    counts: Counts,
}

impl Drop for Seating<'_> {
    fn drop(&mut self) {
        self.context.solver.add(&self.counts);
    }
}

/// Mends the witness after a change, and leaves it as it was unless the answer is yes.
fn ask(part: &mut Part, short: &[usize], context: &Context, counts: &mut Counts) -> Result<bool> {
    let answer = layers::mend(part, short, context).and_then(|(layer, answer)| match answer && !part.keeps_rules() {
        true => Ok(counts.answer(Layer::Ilp, resource_rules::keep(part, short, context)?)),
        false => Ok(counts.answer(layer, answer)),
    });
    part.conclude(matches!(answer, Ok(true)));
    answer
}

fn add_students(part: &mut Part, project: usize, students: i64) {
    part.need[project] += students;
    part.room[project] -= students;
    if students < 0 {
        part.note_relief(project);
    }
}

impl<'a> Seating<'a> {
    /// Fixed resources stay where they are, and the free ones may go anywhere.
    pub fn new(outcome: &'a Outcome, context: &'a Context) -> Self {
        let network = if context.solver.plain { outcome.instance.plain_network() } else { outcome.instance.network() };
        let heeded = Heeded { budget: true, max_projects: true };
        Self { outcome, network, context, keep_fixed: true, heeded, parts: HashMap::new(), counts: Counts::default() }
    }

    /// Every resource may go anywhere.
    pub fn over_all_allocations(outcome: &'a Outcome, context: &'a Context) -> Self {
        let mut seating = Self::new(outcome, context);
        seating.keep_fixed = false;
        seating
    }

    /// Keeps only some of the rules on resources, to find out which one stands in the way.
    pub fn heeding(mut self, heeded: Heeded) -> Self {
        self.heeded = heeded;
        self
    }

    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// Whether the outcome's own students fit in the project's component.
    pub fn fits(&mut self, project: ProjectId) -> Result<bool> {
        let component = self.network.home[project].0;
        if self.parts.contains_key(&component) {
            return Ok(true);
        }
        let mut part = Part::new(&self.network.components[component], self.outcome, self.keep_fixed, self.heeded);
        let short: Vec<usize> = (0..part.need.len()).filter(|&project| part.spare(project) < 0).collect();
        let fits = part.room.iter().all(|&room| room >= 0)
            && (short.is_empty() || ask(&mut part, &short, self.context, &mut self.counts)?);
        if fits {
            self.parts.insert(component, part);
        }
        Ok(fits)
    }

    fn part(&mut self, project: ProjectId) -> Result<(&mut Part<'a>, usize, &mut Counts)> {
        if !self.fits(project)? {
            let name = &self.outcome.instance.projects[project];
            return Err(Error::new(format!(
                "no allocation seats the students of `{name}` and of the projects that share its resources"
            )));
        }
        let (component, index) = self.network.home[project];
        let part = self.parts.get_mut(&component).expect("a part that fits is kept");
        resource_rules::save_if_tight(part, self.context)?;
        Ok((part, index, &mut self.counts))
    }

    /// Adds students to the project if they fit.
    pub fn admit_many(&mut self, project: ProjectId, students: u32) -> Result<bool> {
        let (context, students) = (self.context, i64::from(students));
        let (part, index, counts) = self.part(project)?;
        if part.room[index] < students || (part.closed[index] && students > 0 && !context.solver.plain) {
            return Ok(counts.answer(Layer::Closed, false));
        }
        add_students(part, index, students);
        if part.spare(index) >= 0 && !context.solver.plain {
            return Ok(counts.answer(Layer::Spare, true));
        }
        // Set in advance, this tells the layers that a no would close the project.
        part.closed[index] = students == 1;
        let answer = ask(part, &[index], context, counts);
        part.closed[index] &= matches!(answer, Ok(false));
        if !matches!(answer, Ok(true)) {
            add_students(part, index, -students);
        }
        answer
    }

    pub fn admit(&mut self, project: ProjectId) -> Result<bool> {
        self.admit_many(project, 1)
    }

    pub fn has_room(&mut self, project: ProjectId) -> Result<bool> {
        let fits = self.admit(project)?;
        let (part, index, _) = self.part(project)?;
        add_students(part, index, -i64::from(fits));
        Ok(fits)
    }

    /// Those projects of `project`'s component that are `watched` and have no room.
    pub fn without_room(&mut self, project: ProjectId, watched: impl Fn(ProjectId) -> bool) -> Result<Vec<ProjectId>> {
        let plain = self.context.solver.plain;
        let (part, _, _) = self.part(project)?;
        let doubtful = (0..part.need.len()).filter(|&other| plain || part.spare(other) <= 0 || part.room[other] == 0);
        let doubtful: Vec<_> =
            doubtful.map(|other| part.component.projects[other]).filter(|&other| watched(other)).collect();
        let mut full = vec![];
        for other in doubtful {
            if !self.has_room(other)? {
                full.push(other);
            }
        }
        Ok(full)
    }

    /// Adds all these students, or none.
    pub fn admit_all(&mut self, students: &[(ProjectId, u32)]) -> Result<bool> {
        for (index, &(project, number)) in students.iter().enumerate() {
            if !self.admit_many(project, number)? {
                students[..index].iter().try_for_each(|&(project, number)| self.release(project, number))?;
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Adds a student at each of these projects, or at none.
    pub fn admit_each(&mut self, projects: impl Iterator<Item = ProjectId> + Clone) -> Result<bool> {
        for (index, project) in projects.clone().enumerate() {
            if !self.admit(project)? {
                return self.release_each(projects.take(index)).map(|()| false);
            }
        }
        Ok(true)
    }

    pub fn release_each(&mut self, mut projects: impl Iterator<Item = ProjectId>) -> Result<()> {
        projects.try_for_each(|project| self.release(project, 1))
    }

    /// Takes students out of the project.
    pub fn release(&mut self, project: ProjectId, students: u32) -> Result<()> {
        let (part, index, _) = self.part(project)?;
        add_students(part, index, -i64::from(students));
        part.closed.fill(false);
        Ok(())
    }

    /// Whether `to` would have room for a student who leaves `from`.
    pub fn could_move(&mut self, from: ProjectId, to: ProjectId) -> Result<bool> {
        let has_room = self.has_room(to)?;
        let (component, source) = self.network.home[from];
        if has_room || component != self.network.home[to].0 {
            return Ok(has_room);
        }
        let context = self.context;
        let (part, target, counts) = self.part(to)?;
        if part.room[target] == 0 || part.need[source] <= 0 {
            return Ok(counts.answer(Layer::Closed, false));
        }
        let (placed, closed) = (part.placed.clone(), std::mem::replace(&mut part.closed[target], false));
        add_students(part, source, -1);
        add_students(part, target, 1);
        let answer = ask(part, &[target], context, counts);
        add_students(part, source, 1);
        add_students(part, target, -1);
        (0..placed.len()).for_each(|edge| part.place(edge, i64::from(placed[edge]) - i64::from(part.placed[edge])));
        part.conclude(true);
        part.closed[target] = closed;
        answer
    }

    /// Takes a free resource away for good if the students fit without it, or else with it on
    /// `project`, which must be compatible.
    pub fn withdraw(&mut self, resource: ResourceId, project: Option<ProjectId>) -> Result<bool> {
        let Some((component, class)) = self.network.class_of[resource] else { return Ok(true) };
        let (context, component) = (self.context, &self.network.components[component]);
        let (part, index, counts) = self.part(project.unwrap_or(component.projects[0]))?;
        let target = project.and_then(|_| component.edge(class, index));
        if target.is_some() && part.slots[index] == 0 {
            return Ok(counts.answer(Layer::Closed, false));
        }
        let mut short = vec![];
        let holders = component.edges_of_class[class].iter().copied().filter(|&edge| part.placed[edge] > 0);
        let loss = |&edge: &usize| part.seats(edge) - part.spare(component.edges[edge].project);
        let already_there = target.filter(|&edge| part.placed[edge] > 0);
        if let Some(edge) = already_there.or_else(|| (part.idle[class] == 0).then(|| holders.min_by_key(loss))?) {
            part.place(edge, -1);
            short.push(component.edges[edge].project);
        }
        let change = |part: &mut Part, copies: i32| {
            part.add_supply(class, -copies);
            part.note_relief(component.edges[component.edges_of_class[class][0]].project);
            if let Some(edge) = target {
                if let Some(allowance) = &mut part.allowance {
                    allowance.fix(component, edge, part.placed[edge], copies);
                }
                part.need[index] -= part.seats(edge) * i64::from(copies);
                if part.slots[index] < u32::MAX {
                    part.slots[index] = part.slots[index].wrapping_add_signed(-copies);
                }
            }
            part.forget();
        };
        change(part, 1);
        if part.held[index] > part.slots[index] {
            let smallest = component.edges_of(index).find(|&edge| part.placed[edge] > 0);
            smallest.into_iter().for_each(|edge| part.place(edge, -1));
            short.push(index);
        }
        // Closed projects say nothing about this question, and must not be extended by its answer.
        let closed: Vec<bool> = short.iter().map(|&project| std::mem::take(&mut part.closed[project])).collect();
        let answer = ask(part, &short, context, counts);
        short.iter().zip(closed).for_each(|(&project, closed)| part.closed[project] = closed);
        if !matches!(answer, Ok(true)) {
            change(part, -1);
        }
        answer
    }

    /// Whether the project's students lack seats without the free resources.
    pub fn depends_on_free_resources(&mut self, project: ProjectId) -> Result<bool> {
        self.part(project).map(|(part, index, _)| part.need[index] > 0)
    }

    /// The free resources of the components looked at, each with its place in a witness that wastes none.
    pub fn witness(&mut self) -> Vec<(ResourceId, Option<ProjectId>)> {
        let mut witness = vec![];
        for part in self.parts.values_mut() {
            (0..part.need.len()).for_each(|project| part.trim(project));
            part.conclude(true);
            let component = part.component;
            for (resources, edges) in component.classes.iter().zip(&component.edges_of_class) {
                let place = |edge: usize| component.projects[component.edges[edge].project];
                let mut places =
                    edges.iter().flat_map(|&edge| std::iter::repeat_n(place(edge), part.placed[edge] as usize));
                let free =
                    resources.iter().filter(|&&r| !self.keep_fixed || self.outcome.allocation.project_of(r).is_none());
                witness.extend(free.map(|&resource| (resource, places.next())));
            }
        }
        witness
    }

    /// Leaves the witness with an allocation, so that later questions start from it.
    pub fn leave_hints(&mut self, allocation: &mut Allocation) {
        self.witness().into_iter().for_each(|(resource, project)| allocation.set_hint(resource, project));
    }

    /// A smallest-found set of projects whose students alone leave no room in `project`, which must be closed.
    pub fn bottleneck(&mut self, project: ProjectId) -> Result<Vec<ProjectId>> {
        let component = &self.network.components[self.network.home[project].0];
        let mut needed = vec![];
        for &other in component.projects.iter().rev().filter(|&&other| other != project) {
            let students = self.outcome.head_count(other);
            if self.depends_on_free_resources(other)? {
                self.release(other, students)?;
                if self.has_room(project)? {
                    self.admit_many(other, students)?;
                    needed.push(other);
                }
            }
        }
        needed.push(project);
        needed.sort_unstable();
        Ok(needed)
    }
}
