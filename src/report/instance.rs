//! A market in a line, or in full.

use super::{Block, Layout};
use crate::formats::instance_block;
use crate::model::Instance;
use crate::text::{abridge, counted};

pub fn size(instance: &Instance) -> String {
    let (students, projects) =
        (counted(instance.students.len(), "student"), counted(instance.projects.len(), "project"));
    let commitments = &instance.commitments;
    let more = [
        (commitments.teams().len(), "team"),
        (commitments.holders().count(), "holder"),
        (commitments.assigned().count(), "assigned student"),
    ];
    let more: String = more
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, noun)| format!(", {}", counted(count, noun)))
        .collect();
    format!("{students}, {projects}, {}{more}", counted(instance.resources.len(), "resource"))
}

/// Its `.spr` text, with the first entries of each section.
pub fn view(instance: &Instance, layout: Layout) -> Vec<Block> {
    let (text, most) = (instance_block(instance, "market"), layout.rows.map_or(usize::MAX, |rows| rows / 3));
    let (mut lines, mut entries) = (vec![format!("// {}", size(instance))], 0);
    for line in text.lines() {
        let is_entry = line.starts_with("    ");
        if !is_entry && entries > most {
            lines.push(format!("    // … {} more", entries - most));
        }
        entries = if is_entry { entries + 1 } else { 0 };
        if entries <= most {
            lines.push(abridge(line, layout.width.unwrap_or(usize::MAX)).into_owned());
        }
    }
    vec![Block::Code(lines.join("\n"))]
}
