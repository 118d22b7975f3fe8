//! An instance from JSON or YAML.

use super::document::{Node, Shape};
use crate::error::{Error, Result};
use crate::model::{Datum, Draft, Entry, Instance, Owner, Project};

pub fn read(root: Node) -> Result<Instance> {
    let [students, projects, resources, priority, attributes] =
        root.fields(["students", "projects", "resources", "priority", "attributes"], true)?;
    let missing = |key| root.locate(Error::new(format!("a market needs the key `{key}`")));
    let (students, projects) =
        (students.ok_or_else(|| missing("students"))?, projects.ok_or_else(|| missing("projects"))?);
    let mut draft = Draft::default();
    section(&mut draft, students, "a map from each student to her list", |draft, name, list| {
        draft.add_student(name.mention()?, &ranking(list)?);
        Ok(())
    })?;
    section(&mut draft, projects, "a map from each project to its ranking or options", project)?;
    resources
        .into_iter()
        .try_for_each(|all| section(&mut draft, all, "a map from each resource to its seats", resource))?;
    if let Some(priority) = present(priority) {
        draft.set_priority(&ranking(priority)?);
    }
    attributes.into_iter().try_for_each(|all| attribute_section(&mut draft, all))?;
    draft.finish(|error, place| root.document.locate(error, place))
}

fn section(draft: &mut Draft, map: Node, what: &str, add: impl Fn(&mut Draft, Node, Node) -> Result<()>) -> Result<()> {
    for (name, value) in map.entries(what)? {
        crate::activity::poll()?;
        if !draft.is_spent() {
            add(draft, name, value)?;
        }
    }
    Ok(())
}

fn present(node: Option<Node>) -> Option<Node> {
    node.filter(|node| node.shape() != Shape::Null)
}

fn ranking(list: Node) -> Result<Vec<Entry>> {
    let mut entries = vec![];
    for item in list.items("a list such as [a, b]")? {
        if item.shape() != Shape::List {
            entries.push(Entry { mention: item.mention()?, tied: false });
            continue;
        }
        for (index, member) in item.items("")?.enumerate() {
            entries.push(Entry { mention: member.mention()?, tied: index > 0 });
        }
    }
    Ok(entries)
}

fn project(draft: &mut Draft, name: Node, value: Node) -> Result<()> {
    let [list, seats, max_students, max_resources, lender] = match value.shape() {
        Shape::List => [Some(value), None, None, None, None],
        _ => value.fields(["ranking", "seats", "max_students", "max_resources", "ranking_of"], true)?.map(present),
    };
    let number = |node: Option<Node>, what| node.map(|node| node.number(what)).transpose();
    let terms = Project {
        ranking: list.map(ranking).transpose()?.map(|list| draft.add_ranking(&list)),
        seats: number(seats, "`seats`")?.unwrap_or(0),
        max_students: number(max_students, "`max_students`")?,
        max_resources: number(max_resources, "`max_resources`")?,
    };
    draft.add_project(name.mention()?, terms);
    lender.into_iter().try_for_each(|lender| lender.mention().map(|lender| draft.borrow_ranking(lender)))
}

fn resource(draft: &mut Draft, name: Node, value: Node) -> Result<()> {
    const SEATS: &str = "a resource's seats";
    let [seats, projects, count] = value.fields(["seats", "projects", "count"], true)?.map(present);
    let seats: Result<Vec<_>> = match (seats, projects) {
        (Some(seats), None) if seats.shape() == Shape::Map => {
            seats.entries("")?.map(|(project, seats)| Ok((project.mention()?, seats.number(SEATS)?))).collect()
        }
        (Some(seats), Some(projects)) if seats.shape() != Shape::Map => {
            let seats = seats.number(SEATS)?;
            projects.items("a list of projects")?.map(|project| Ok((project.mention()?, seats))).collect()
        }
        _ => Err(name
            .locate(Error::new(format!(
                "resource `{}` needs its seats and its projects, in one of two forms",
                name.text()?
            )))
            .hint("{seats: 2, projects: [a, b]}, or {seats: {a: 2, b: 3}}")),
    };
    draft.add_resource(name.mention()?, count.map(|count| count.number("`count`")).transpose()?, &seats?);
    Ok(())
}

fn datum(node: Node) -> Result<Option<Datum>> {
    let text = || node.text().map_err(|_| node.expected("text, a number, true or false"));
    Ok(match node.shape() {
        Shape::Null => None,
        Shape::Bool => Some(Datum::Truth(text()?.eq_ignore_ascii_case("true"))),
        Shape::Number if let Some(number) = Datum::number(text()?) => Some(number),
        // YAML also allows `.5` and `1.`, which are no codes as `007` is.
        Shape::Number
            if text()?.contains('.')
                && let Some(number) = text()?.parse().ok().filter(|n: &f64| n.is_finite()) =>
        {
            Some(Datum::Number(number))
        }
        _ => Some(Datum::Text(text()?.into())),
    })
}

fn attribute_section(draft: &mut Draft, all: Node) -> Result<()> {
    let sections = Owner::ALL.into_iter().zip(all.fields(Owner::SECTIONS, true)?);
    for (owner, map) in sections.filter_map(|(owner, map)| Some((owner, map?))) {
        section(draft, map, &format!("a map from each {} to its attributes", owner.noun()), |draft, name, own| {
            for (key, value) in own.entries("a map such as {age: 3}")? {
                let (name, key) = (name.mention()?, key.mention()?);
                datum(value)?.into_iter().for_each(|datum| draft.add_attribute(owner, name, key, datum));
            }
            Ok(())
        })?;
    }
    Ok(())
}
