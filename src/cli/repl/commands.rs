//! The commands that start with a colon.

use super::Repl;
use super::help::{self, COMMANDS};
use crate::api::Format;
use crate::cli::console;
use crate::context::Context;
use crate::error::{Error, Result, bail};
use crate::report::Block;
use crate::source::Source;
use crate::syntax;
use crate::text::{abridge, mentions};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How an entry that ended in an error stands in a saved script.
pub const FAILED: &str = "// failed: ";

/// An entry as it must stand in a script to do the same. A value that was shown is printed.
pub fn as_script(source: &Arc<Source>, had_value: bool) -> String {
    let (text, script) = (source.text.trim_end(), syntax::parse(source, &Context::default()).unwrap_or_default());
    let Some(last) = script.statements.last().filter(|code| code.range.end == source.text.len()) else {
        return text.to_owned();
    };
    let code = syntax::last_statement(last.text());
    let (start, end) = (last.range.start + code.start, last.range.start + code.end);
    match (&text[..start], &text[start..end], &text[end..]) {
        (before, code, after) if had_value => {
            format!("{before}let ans = {};{after}\nprint(ans);", code.trim_end_matches(';'))
        }
        (before, code, after) if !code.is_empty() && !code.ends_with(';') => format!("{before}{code};{after}"),
        _ => text.to_owned(),
    }
}

impl Repl<'_> {
    fn load(&mut self, path: &Path) -> Result<()> {
        if Format::of(path) != Some(Format::Spr) && path.extension().is_some() {
            return Err(Error::new("`:load` runs a .spr script")
                .hint(format!("for a market, write: let market = load({path:?});")));
        }
        let source = self.session.runtime.read(path)?;
        if !self.loaded.iter().any(|other| other == path) {
            self.loaded.push(path.to_owned());
        }
        self.session.runtime.run(&source, Some(path))?;
        let text = source.text.lines().skip_while(|line| line.starts_with("#!")).collect::<Vec<_>>().join("\n");
        self.typed.push(as_script(&Source::new("", text), false));
        Ok(())
    }

    /// A script declares each name once, so only the last declaration of each is kept.
    fn save(&mut self, path: &Path) -> Result<()> {
        if path.exists() && !self.saved.iter().any(|own| own == path) {
            return Err(
                Error::new(format!("{} exists already", path.display())).hint("choose another name, or delete it")
            );
        }
        let mut text = self.typed.join("\n") + "\n";
        let script = syntax::parse(&Source::new(path.display().to_string(), &text), &self.session.context())?;
        let (mut seen, mut warnings) = (vec![], std::collections::BTreeSet::new());
        if self.typed.iter().any(|entry| entry.starts_with(FAILED)) {
            warnings
                .insert("entries that failed are comments in the script, though a part of one may have run".to_owned());
        }
        for (item, span) in script.items.iter().rev() {
            match item.key() {
                Some(key) if seen.contains(&key) => {
                    text.replace_range(span.range.clone(), "");
                    let name = key.split('/').next().unwrap_or(&key);
                    warnings
                        .insert(format!("`{name}` was declared again, and the script uses its last form throughout"));
                }
                key => seen.extend(key),
            }
        }
        let is_needed = |name: &&str| mentions(&text, name) && !seen.iter().any(|key| key == name);
        let examples: String = ["campus", "town"]
            .into_iter()
            .filter(is_needed)
            .map(|name| format!("{}\n\n", self.session.runtime.sources(name).concat()))
            .collect();
        self.session.save_script(path, examples + text.as_str())?;
        self.saved.push(path.to_owned());
        warnings.iter().for_each(|warning| console::note(warning));
        Ok(())
    }

    fn list(&self) {
        let width = console::layout().width.unwrap_or(100).saturating_sub(20);
        let line = |(name, about): (String, String)| (name, abridge(&about, width).into_owned());
        console::show(&[Block::Facts(self.session.runtime.inventory().into_iter().map(line).collect())]);
    }

    pub(super) fn command(&mut self, line: &str) -> Result<()> {
        let (name, argument) =
            line.split_once(char::is_whitespace).map_or((line, ""), |(name, rest)| (name, rest.trim()));
        let name = match name {
            "q" | "exit" => "quit",
            "h" | "?" | "" => "help",
            name => name,
        };
        let Some(&(_, wanted, _)) = COMMANDS.iter().find(|command| command.0 == name) else {
            return Err(Error::unknown("command", name, &COMMANDS.map(|command| command.0)));
        };
        if wanted.is_empty() != argument.is_empty() && name != "help" {
            bail!("write {}", format!(":{name} {wanted}").trim_end());
        }
        let path = PathBuf::from(argument.trim_matches('"'));
        match name {
            "help" => console::print(&help::page(&self.session.runtime, argument)?),
            "list" => self.list(),
            "show" => console::print(&help::source(&self.session.runtime, argument)?),
            "load" => self.load(&path)?,
            "reload" if self.loaded.is_empty() => bail!("no script has been loaded with :load"),
            "reload" => self.loaded.clone().iter().try_for_each(|path| self.load(path))?,
            "save" => self.save(&path)?,
            "time" => {
                let start = std::time::Instant::now();
                self.evaluate(argument)?;
                console::note(&format!("took {:.3?}", start.elapsed()));
            }
            "reset" => {
                self.session.reset();
                (self.typed, self.loaded) = (vec![], vec![]);
                self.session.runtime.declare_examples()?;
            }
            _ => self.is_over = true,
        }
        Ok(())
    }
}
