//! An outcome from JSON or YAML. Only `matching` is needed, so that other tools' results open too.

use super::document::{Document, Node, Shape};
use super::outcome_writer::FORMAT;
use super::tables::{self, OutcomeSheets, Whereabouts};
use super::{Files, Format, instance_reader};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::model::{
    Action, Basis, Closure, Earlier, Guarantee, Id, Instance, Moves, Names, Outcome, ProjectId, Record, Round, Seed,
    Stated, StudentId,
};
use crate::named::Named;
use crate::text::counted;
use indexmap::IndexMap;
use std::path::Path;
use std::sync::Arc;

/// An outcome file, before it is joined to its market.
pub enum SavedOutcome {
    Document(OutcomeDocument),
    Sheets(OutcomeSheets),
}

pub struct OutcomeDocument(pub(super) Document);

fn find<I: Id>(names: &Names<I>, node: Node) -> Result<I> {
    names.find(node.mention()?.name).map_err(|error| node.locate(error))
}

/// A map from names, none repeated, to a project or null; each with the node of its project.
fn places<'a, I: Id>(
    map: Node<'a>,
    names: &Names<I>,
    instance: &Instance,
) -> Result<Vec<(I, Option<ProjectId>, Node<'a>)>> {
    let mut seen = vec![false; names.len()];
    let place = |(key, value): (Node, Node<'a>)| {
        let id = find(names, key)?;
        if std::mem::replace(&mut seen[id.index()], true) {
            return Err(key.locate(Error::new(format!("{} `{}` is repeated", I::NOUN, &names[id]))));
        }
        Ok((id, (value.shape() != Shape::Null).then(|| find(&instance.projects, value)).transpose()?, value))
    };
    map.entries(&format!("a map from each {} to a project or null", I::NOUN))?.map(place).collect()
}

/// The entries of a map from names to projects, without those that have none.
fn by_name(map: Option<Node>) -> Result<Vec<(String, String)>> {
    let (mut all, mut seen) = (vec![], hashbrown::HashSet::new());
    for (name, project) in map.map(|map| map.entries("a map from names to projects")).transpose()?.into_iter().flatten()
    {
        if !seen.insert(name.mention()?.name) {
            return Err(name.locate(Error::new(format!("`{}` is repeated", name.text()?))));
        }
        if project.shape() != Shape::Null {
            all.push((name.text()?.to_owned(), project.mention()?.name.to_owned()));
        }
    }
    Ok(all)
}

impl SavedOutcome {
    pub fn read(files: &Files, path: &Path, context: &Context) -> Result<Self> {
        if tables::is_table(path) {
            return Ok(Self::Sheets(OutcomeSheets(tables::sheets::open(files, path, context)?)));
        }
        Ok(Self::Document(OutcomeDocument(Document::parse(
            files.read_text(path, context)?,
            Format::of(path),
            context,
        )?)))
    }

    fn field(&self, key: &str) -> Option<Node<'_>> {
        if let Self::Document(document) = self { document.field(key) } else { None }
    }

    pub fn fingerprint(&self) -> Option<&str> {
        match self {
            Self::Document(document) => document.field("instance_sha256")?.text().ok(),
            Self::Sheets(sheets) => sheets.stated("instance_sha256"),
        }
    }

    /// Its places and allocation, for a later round on another market.
    pub fn by_name(&self, market: &Instance, context: &Context) -> Result<Earlier> {
        match self {
            Self::Document(document) if document.field("matching").is_none() => {
                Err(document.0.root().locate(Error::new("an outcome needs the key `matching`")))
            }
            Self::Document(_) => {
                Ok(Earlier { places: by_name(self.field("matching"))?, allocation: by_name(self.field("allocation"))? })
            }
            Self::Sheets(sheets) => sheets.by_name(market, context),
        }
    }

    /// The market, if the file holds it.
    pub fn instance(&self, context: &Context) -> Result<Option<Instance>> {
        self.field("instance").map(|node| instance_reader::read(node, context)).transpose()
    }

    pub fn open(&self, instance: &Instance, context: &Context) -> Result<Outcome> {
        self.open_with_rows(instance, context).map(|(outcome, _)| outcome)
    }

    /// As [`Self::open`], with where each student stands if the file is a table.
    pub fn open_with_rows(&self, instance: &Instance, context: &Context) -> Result<(Outcome, Whereabouts)> {
        match self {
            Self::Document(document) => Ok((document.open(instance, context)?, Whereabouts::default())),
            Self::Sheets(sheets) => sheets.open(instance, context),
        }
    }
}

impl OutcomeDocument {
    fn field(&self, key: &str) -> Option<Node<'_>> {
        self.0.root().get(key).filter(|node| node.shape() != Shape::Null)
    }

    /// The earlier round from which the run started, if there was one.
    fn round(&self, market: &Instance, context: &Context) -> Result<Option<Round>> {
        let Some(earlier) = self.field("earlier") else { return Ok(None) };
        let [moves, students, resources] = earlier.fields(["moves", "places", "resources"], true)?;
        let moves =
            moves.map_or(Ok(Moves::Up), |moves| Moves::named(moves.text()?).map_err(|error| moves.locate(error)))?;
        let earlier = Earlier { places: by_name(students)?, allocation: by_name(resources)? };
        Round::new(market, &earlier, moves, &context.muted()).map(Some)
    }

    /// Adds what was done around the policy: who was filled in, and what was closed.
    fn read_procedure(&self, outcome: &mut Outcome) -> Result<()> {
        let (instance, items) =
            (&outcome.instance, |key, what| self.field(key).map(|list| list.items(what)).transpose());
        let filled =
            items("filled", "a list of students")?.into_iter().flatten().map(|name| find(&instance.students, name));
        let filled = filled.collect::<Result<Vec<_>>>()?;
        let details: IndexMap<String, IndexMap<String, u32>> =
            self.typed("closings", "a map of closed projects")?.unwrap_or_default();
        let closure = |name: Node| {
            let project = find(&instance.projects, name)?;
            let number =
                |key| details.get(&instance.projects[project]).and_then(|own| own.get(key)).copied().unwrap_or(0);
            Ok(Closure { project, run: number("run"), students: number("students") })
        };
        outcome.closed =
            items("closed", "a list of projects")?.into_iter().flatten().map(closure).collect::<Result<_>>()?;
        outcome.filled =
            Arc::new(filled.into_iter().filter(|&student| outcome.project_of(student).is_some()).collect());
        outcome.procedure.fill = self.typed("fill", "true or false")?.unwrap_or(false);
        Ok(())
    }

    fn open(&self, market: &Instance, context: &Context) -> Result<Outcome> {
        let round = self.round(market, context)?.map(Arc::new);
        let instance = &round.as_ref().map_or_else(|| market.clone(), |round| round.instance());
        let (root, keys) =
            (self.0.root(), ["matching", "format", "allocation", "seed", "order", "groups", "waiting", "partial"]);
        let [matching, format, allocation, seed, order, groups, waiting, partial] =
            root.fields(keys, false)?.map(|node| node.filter(|node| node.shape() != Shape::Null));
        if let Some(format) = format.filter(|format| format.number("`format`").map_or(true, |number| number > FORMAT)) {
            return Err(format
                .expected(&format!("format {FORMAT}"))
                .hint("a newer release of spr may have written this file"));
        }
        let matching = matching.ok_or_else(|| root.locate(Error::new("an outcome needs the key `matching`")))?;
        let students = |list: Node| -> Result<Vec<StudentId>> {
            list.items("a list of students")?.map(|s| find(&instance.students, s)).collect()
        };
        let basis = match order {
            Some(list) if list.shape() == Shape::List => {
                Basis::List(students(list)?.iter().map(|&s| instance.students[s].to_owned()).collect())
            }
            Some(name) => Basis::named(name.text()?).map_err(|error| name.locate(error))?,
            None => Basis::Declared,
        };
        let seed = seed.map(Node::text).transpose()?.map_or_else(Seed::default, Seed::new);
        let mut outcome = Outcome::start(instance, seed, basis).map_err(|error| order.unwrap_or(root).locate(error))?;

        // Unless it is whole, the allocation is a start that free resources may complete.
        let step = outcome.begin(Action::Load { allocated: allocation.is_some() });
        if partial.is_some() {
            outcome.begin(Action::Allocate);
        }
        let (given, mut projects) =
            (places(matching, &instance.students, instance)?, vec![Some(None); instance.students.len()]);
        waiting.map(students).transpose()?.into_iter().flatten().for_each(|student| projects[student] = None);
        given
            .iter()
            .filter(|place| place.1.is_some())
            .for_each(|&(student, project, _)| projects[student] = Some(project));
        for (student, project) in instance.students.ids().zip(projects) {
            project.into_iter().for_each(|project| outcome.seat(student, project, step));
        }
        if given.len() < instance.students.len() {
            context.note(format!(
                "the matching leaves out {}, taken as unmatched",
                counted(instance.students.len() - given.len(), "student")
            ));
        }
        for (resource, project, node) in
            allocation.map(|map| places(map, &instance.resources, instance)).transpose()?.into_iter().flatten()
        {
            let Some(project) = project else { continue };
            outcome.require_fit(resource, project).map_err(|error| node.locate(error))?;
            outcome.fix(resource, project, step);
        }
        for (name, group) in groups.map(|map| map.entries("a map of groups")).transpose()?.into_iter().flatten() {
            outcome.name_group(name.text()?, &students(group)?);
        }
        for (student, kind) in
            self.field("reserved").map(|map| map.entries("a map of students")).transpose()?.into_iter().flatten()
        {
            Arc::make_mut(&mut outcome.reserved).insert(find(&instance.students, student)?, kind.text()?.into());
        }
        outcome.procedure.round = round;
        outcome.optimum = self.typed("optimum", "`proven`, `value` and `bound`")?.map(Arc::new);
        self.read_procedure(&mut outcome)?;
        outcome.record = self.record()?.map(Arc::new);
        Ok(outcome)
    }

    fn record(&self) -> Result<Option<Record>> {
        let Some(policy) = self.field("policy") else { return Ok(None) };
        let verdict = |key| self.field("strategyproof")?.get(key)?.text().ok();
        let reason = verdict("reason").unwrap_or("the file does not say").to_owned();
        let guarantee = match verdict("status") {
            Some("holds") => Guarantee::Holds,
            Some("lost") => Guarantee::Lost(reason),
            _ => Guarantee::NotEstablished(reason),
        };
        Ok(Some(Record {
            policy: policy.text()?.to_owned(),
            parameters: self.typed("parameters", "a map of parameters")?.unwrap_or_default(),
            source: self.typed("source", "a policy's `text` and `imports`")?.map(Arc::new),
            guarantee,
            attributes: self.typed("attributes_read", "the keys of attributes, and their `sha256`")?,
            version: self.field("version").map_or(Ok("unknown"), Node::text)?.to_owned(),
            notes: self.typed("notes", "a list of notes")?.unwrap_or_default(),
            stated: Stated {
                instance_sha256: self.field("instance_sha256").map(Node::text).transpose()?.map(str::to_owned),
                metrics: self.field("metrics").map(Node::to_value).transpose()?,
            },
        }))
    }

    fn typed<T: serde::de::DeserializeOwned>(&self, key: &str, what: &str) -> Result<Option<T>> {
        self.field(key)
            .map(|node| serde_json::from_value(node.to_value()?).map_err(|_| node.expected(what)))
            .transpose()
    }
}
