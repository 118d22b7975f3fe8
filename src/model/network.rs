//! Which resources can serve which projects, split into parts that do not affect each other.

use super::{Allocation, Amount, Facts, Id, Kind, ProjectId, ResourceId};
use hashbrown::HashMap;
use petgraph::unionfind::UnionFind;
use std::ops::Range;

/// A class of resources and a project that it can serve, by their indices in the component.
#[derive(Clone, Copy)]
pub struct Edge {
    pub project: usize,
    pub class: usize,
    pub seats: u32,
}

/// The rules on a class of resources.
#[derive(Clone, Copy)]
pub struct ClassTerms {
    pub cost: Amount,
    pub max_projects: Option<u32>,
    pub min_load: Option<u32>,
}

impl ClassTerms {
    fn of(kind: &Kind) -> Self {
        let can_bind = |&most: &u32| most < kind.copies() && (most as usize) < kind.seats().len();
        Self {
            cost: kind.cost,
            max_projects: kind.max_projects.filter(can_bind),
            min_load: kind.min_load.filter(|&least| least > 0),
        }
    }

    /// Whether a rule counts the copies of this one resource together.
    fn has_bounds(self) -> bool {
        self.max_projects.is_some() || self.min_load.is_some()
    }
}

/// Projects of a component that only the budget links to its others.
#[derive(Default)]
pub struct Block {
    pub projects: Vec<usize>,
    pub classes: Vec<usize>,
}

/// Projects linked by resources, or by a budget. Interchangeable resources form one class.
#[derive(Default)]
pub struct Component {
    pub projects: Vec<ProjectId>,
    pub classes: Vec<Vec<ResourceId>>,
    /// By project, then by seats, fewest first.
    pub edges: Vec<Edge>,
    pub edges_of_class: Vec<Vec<usize>>,
    pub class_terms: Vec<ClassTerms>,
    pub blocks: Vec<Block>,
    /// By project.
    pub block_of: Vec<usize>,
    bounds: Vec<usize>,
}

impl Component {
    pub fn edges_of(&self, project: usize) -> Range<usize> {
        self.bounds[project]..self.bounds[project + 1]
    }

    pub fn edge(&self, class: usize, project: usize) -> Option<usize> {
        let edges = &self.edges_of_class[class];
        edges.binary_search_by_key(&project, |&edge| self.edges[edge].project).ok().map(|at| edges[at])
    }

    /// By edge, the copies that the allocation has there.
    pub fn fixed_copies(&self, allocation: &Allocation) -> Vec<u32> {
        let mut fixed = vec![0; self.edges.len()];
        for (class, resources) in self.classes.iter().enumerate() {
            for project in resources.iter().filter_map(|&resource| allocation.project_of(resource)) {
                let edge = self.projects.binary_search(&project).ok().and_then(|index| self.edge(class, index));
                edge.into_iter().for_each(|edge| fixed[edge] += 1);
            }
        }
        fixed
    }

    /// `labels` are equal for projects that resources link.
    fn index(&mut self, labels: &[usize]) {
        self.edges.sort_unstable_by_key(|edge| (edge.project, edge.seats, edge.class));
        self.bounds = (0..=self.projects.len()).map(|p| self.edges.partition_point(|edge| edge.project < p)).collect();
        self.edges_of_class = vec![vec![]; self.classes.len()];
        for (index, edge) in self.edges.iter().enumerate() {
            self.edges_of_class[edge.class].push(index);
        }
        let mut block_of_label = HashMap::new();
        for (index, project) in self.projects.iter().enumerate() {
            let block = *block_of_label.entry(labels[project.index()]).or_insert(self.blocks.len());
            self.blocks.resize_with(self.blocks.len().max(block + 1), Block::default);
            self.blocks[block].projects.push(index);
            self.block_of.push(block);
        }
        for (class, edges) in self.edges_of_class.iter().enumerate() {
            self.blocks[self.block_of[self.edges[edges[0]].project]].classes.push(class);
        }
    }
}

pub struct Network {
    pub components: Vec<Component>,
    /// Each project's component and its index there.
    pub home: Vec<(usize, usize)>,
    /// Each resource's component and class, unless it suits no project.
    pub class_of: Vec<Option<(usize, usize)>>,
}

impl Network {
    pub(super) fn split(facts: &Facts) -> Self {
        let mut linked = UnionFind::new(facts.projects.len());
        for pair in facts.kinds.iter().filter(|kind| kind.copies() > 0).flat_map(|kind| kind.seats().windows(2)) {
            linked.union(pair[0].0.index(), pair[1].0.index());
        }
        let labels = linked.into_labeling();
        match facts.binding_budget() {
            Some(_) => Self::new(facts, &vec![0; labels.len()], &labels, true),
            None => Self::new(facts, &labels, &labels, true),
        }
    }

    /// The market as one component with one class a resource: the paper's plain 0/1 model.
    pub(super) fn whole(facts: &Facts) -> Self {
        let labels = vec![0; facts.projects.len()];
        Self::new(facts, &labels, &labels, false)
    }

    fn new(facts: &Facts, labels: &[usize], block_labels: &[usize], merge: bool) -> Self {
        let mut components: Vec<Component> = vec![];
        let mut component_of_label = vec![None; labels.len()];
        let mut home = Vec::with_capacity(labels.len());
        for (project, &label) in facts.projects.ids().zip(labels) {
            let index = *component_of_label[label].get_or_insert_with(|| {
                components.push(Component::default());
                components.len() - 1
            });
            home.push((index, components[index].projects.len()));
            components[index].projects.push(project);
        }
        let mut known = HashMap::new();
        let mut class_of = Vec::with_capacity(facts.resources.len());
        for kind in &facts.kinds {
            let terms = ClassTerms::of(kind);
            let likeness = (!terms.has_bounds()).then_some((kind.seats(), kind.cost));
            let mut same = likeness.and_then(|likeness| known.get(&likeness).copied());
            for _ in 0..kind.copies() {
                let resource = ResourceId::new(class_of.len());
                class_of.push(kind.seats().first().map(|&(first, _)| {
                    let index = home[first].0;
                    let component = &mut components[index];
                    let class = same.filter(|_| merge || terms.has_bounds()).unwrap_or_else(|| {
                        let class = component.classes.len();
                        component.classes.push(vec![]);
                        let edge =
                            |&(project, seats): &(ProjectId, u32)| Edge { project: home[project].1, class, seats };
                        component.edges.extend(kind.seats().iter().map(edge));
                        component.class_terms.push(terms);
                        known.extend(likeness.map(|likeness| (likeness, class)));
                        class
                    });
                    same = Some(class);
                    component.classes[class].push(resource);
                    (index, class)
                }));
            }
        }
        components.iter_mut().for_each(|component| component.index(block_labels));
        Self { components, home, class_of }
    }
}
