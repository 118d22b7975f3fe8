//! Which resources can serve which projects, split into parts that do not affect each other.

use super::{Facts, Id, ProjectId, ResourceId};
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

/// Projects linked by resources. Interchangeable resources form one class.
#[derive(Default)]
pub struct Component {
    pub projects: Vec<ProjectId>,
    pub classes: Vec<Vec<ResourceId>>,
    /// By project, then by seats, fewest first.
    pub edges: Vec<Edge>,
    pub edges_of_class: Vec<Vec<usize>>,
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

    fn index(&mut self) {
        self.edges.sort_unstable_by_key(|edge| (edge.project, edge.seats, edge.class));
        self.bounds = (0..=self.projects.len()).map(|p| self.edges.partition_point(|edge| edge.project < p)).collect();
        self.edges_of_class = vec![vec![]; self.classes.len()];
        for (index, edge) in self.edges.iter().enumerate() {
            self.edges_of_class[edge.class].push(index);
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
        Self::new(facts, &linked.into_labeling(), true)
    }

    /// The market as one component with one class a resource: the paper's plain 0/1 model.
    pub(super) fn whole(facts: &Facts) -> Self {
        Self::new(facts, &vec![0; facts.projects.len()], false)
    }

    fn new(facts: &Facts, labels: &[usize], merge: bool) -> Self {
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
            let mut same = known.get(kind.seats()).copied();
            for _ in 0..kind.copies() {
                let resource = ResourceId::new(class_of.len());
                class_of.push(kind.seats().first().map(|&(first, _)| {
                    let index = home[first].0;
                    let component = &mut components[index];
                    let class = same.filter(|_| merge).unwrap_or_else(|| {
                        let class = component.classes.len();
                        component.classes.push(vec![]);
                        let edge =
                            |&(project, seats): &(ProjectId, u32)| Edge { project: home[project].1, class, seats };
                        component.edges.extend(kind.seats().iter().map(edge));
                        known.insert(kind.seats(), class);
                        class
                    });
                    same = Some(class);
                    component.classes[class].push(resource);
                    (index, class)
                }));
            }
        }
        components.iter_mut().for_each(Component::index);
        Self { components, home, class_of }
    }
}
