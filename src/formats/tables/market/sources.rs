//! Which file or sheet holds which table.

use crate::error::{Error, Result};
use crate::formats::files::Files;
use crate::formats::format::has_ending;
use crate::formats::tables::columns::table::find_header;
use crate::formats::tables::options::Options;
use crate::formats::tables::sheets::preflib::{self, Ballots};
use crate::formats::tables::sheets::{self, Sheet};
use crate::formats::tables::words::heading::Field;
use crate::formats::tables::words::spelling::{folded, words};
use crate::text::listed;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Students,
    Projects,
    Resources,
    Supervisors,
    Priorities,
}

impl Role {
    pub const ALL: [Role; 5] = [Self::Students, Self::Projects, Self::Resources, Self::Supervisors, Self::Priorities];

    pub fn name(self) -> &'static str {
        ["students", "projects", "resources", "supervisors", "priorities"][self as usize]
    }

    /// What the table may have a row for.
    pub fn owners(self) -> &'static [Field] {
        match self {
            Self::Students => &[Field::Student],
            Self::Projects => &[Field::Project],
            Self::Resources => &[Field::Resource],
            Self::Supervisors => &[Field::Supervisor],
            Self::Priorities => &[Field::Project, Field::Supervisor, Field::Student],
        }
    }

    fn path(self, options: &Options) -> Option<&Path> {
        let Options { students, projects, resources, supervisors, priorities, .. } = options;
        [students, projects, resources, supervisors, priorities][self as usize].as_deref()
    }

    /// The table that the name of a file or a sheet suggests.
    fn of(name: &str) -> Option<Self> {
        let words = words(name);
        let has = |all: &str| {
            words.iter().any(|word| all.split(' ').any(|known| word == known || word.strip_suffix('s') == Some(known)))
        };
        let (student, project) = (
            has("student applicant child children pupil resident"),
            has("project course topic school nurseries hospital"),
        );
        let supervisor = has("supervisor lecturer advisor");
        match () {
            () if has("priority priorities") => Some(Self::Priorities),
            () if !student && (project || supervisor) && has("ranking rank score") => Some(Self::Priorities),
            () if !student && supervisor && has("preference pref") => Some(Self::Priorities),
            () if student || has("preference pref choice response") => Some(Self::Students),
            () if supervisor => Some(Self::Supervisors),
            () if has("resource room teacher") => Some(Self::Resources),
            () => (project || has("capacity capacities")).then_some(Self::Projects),
        }
    }

    /// The index of the one name that stands for this table. Its own name beats all others.
    fn pick(self, names: &[(String, Option<Role>)], container: &Path) -> Result<Option<usize>> {
        let stem = |name: &str| folded(name.rsplit_once('.').map_or(name, |(stem, _)| stem));
        let mut fitting: Vec<usize> = (0..names.len()).filter(|&index| names[index].1 == Some(self)).collect();
        if fitting.iter().any(|&index| stem(&names[index].0) == self.name()) {
            fitting.retain(|&index| stem(&names[index].0) == self.name());
        }
        if let [first, _, ..] = fitting[..] {
            let (all, role) = (listed(fitting.iter().map(|&index| format!("`{}`", names[index].0)), 6), self.name());
            let (mark, first) = (if container.is_dir() { '/' } else { ':' }, &names[first].0);
            let container = container.display().to_string();
            return Err(Error::new(format!("{container}: the {role} could be in any of {all}"))
                .hint(format!("pick one, as with --{role} \"{}{mark}{first}\"", container.trim_end_matches('/'))));
        }
        Ok(fitting.pop())
    }
}

#[derive(Default)]
pub struct Sources {
    sheets: [Option<Sheet>; 5],
    /// The students, if a PrefLib file gives them.
    pub ballots: Option<Ballots>,
    pub is_glasgow_dat: bool,
    /// Whether the tables themselves ask for their names to be taken as written.
    pub exact_names: bool,
}

/// The name of the table that may hold the row `names, exact`.
pub const SETTINGS: &str = "settings";

fn asks_for_exact_names(sheet: &Sheet) -> bool {
    sheet.rows().any(|row| row.cells().map(|(_, cell)| cell.text).eq(["names", "exact"]))
}

fn tabs(sheets: &[Sheet]) -> Vec<(String, Option<Role>)> {
    let tab = |sheet: &Sheet| {
        let name = sheet.tab.clone().unwrap_or_default();
        let role = Role::of(&name).filter(|role| !sheet.hidden || folded(&name) == role.name());
        (name, role)
    };
    sheets.iter().map(tab).collect()
}

/// The index of the sheet that holds a table: by its name, or else the only one with such a header.
fn find_sheet(sheets: &[Sheet], role: Role, path: &Path, options: &Options) -> Result<usize> {
    let mut names = tabs(sheets);
    if names.iter().all(|name| name.1 != Some(role)) {
        let shown = sheets.iter().filter(|sheet| !sheet.hidden).count();
        for (name, sheet) in names.iter_mut().zip(sheets).filter(|(_, sheet)| !sheet.hidden) {
            let fits = shown == 1 || (name.1.is_none() && find_header(sheet, role.owners(), options).1);
            name.1 = fits.then_some(role);
        }
    }
    role.pick(&names, path)?.ok_or_else(|| {
        let (file, role, all) =
            (path.display(), role.name(), listed(names.iter().map(|name| format!("`{}`", name.0)), 12));
        Error::new(format!("{file}: no sheet holds the {role}"))
            .hint(format!("its sheets are {all}"))
            .hint(format!("name one `{role}`, or pick one with --{role} {file}:SHEET"))
    })
}

/// The sheet for `role` in `FILE` or `FILE:SHEET`.
fn open_sheet(files: &Files, path: &Path, role: Role, options: &Options, notes: &mut Vec<String>) -> Result<Sheet> {
    let (file, selected) = sheets::split_sheet(path);
    let mut sheets = sheets::open(files, file, notes)?;
    let index = match selected {
        None => find_sheet(&sheets, role, file, options)?,
        Some(tab) => {
            let names: Vec<&str> = sheets.iter().map(|sheet| sheet.tab.as_deref().unwrap_or_default()).collect();
            let found = names.iter().position(|name| folded(name) == folded(tab));
            found.ok_or_else(|| Error::unknown("sheet", tab, &names).within(file.display()))?
        }
    };
    Ok(sheets.swap_remove(index))
}

impl Sources {
    pub fn sheet(&self, role: Role) -> Option<&Sheet> {
        self.sheets[role as usize].as_ref()
    }

    /// Where a table came from, or else where the students did.
    pub fn origin(&self, role: Role) -> &str {
        let sheet = self.sheet(role).or(self.sheet(Role::Students)).map(|sheet| &sheet.origin);
        sheet.or(self.ballots.as_ref().map(|ballots| &ballots.origin)).map_or("", String::as_str)
    }

    /// The tables of a workbook, less those that `options` give.
    pub fn of_workbook(
        mut sheets: Vec<Sheet>,
        path: &Path,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let is_settings = |sheet: &Sheet| sheet.tab.as_deref() == Some(SETTINGS) && asks_for_exact_names(sheet);
        let mut sources = Self { exact_names: sheets.iter().any(is_settings), ..Self::default() };
        sheets.retain(|sheet| !is_settings(sheet));
        for role in Role::ALL.into_iter().filter(|role| role.path(options).is_none()) {
            let index = match role {
                Role::Students => Some(find_sheet(&sheets, role, path, options)?),
                _ => role.pick(&tabs(&sheets), path)?,
            };
            sources.sheets[role as usize] = index.map(|index| sheets.remove(index));
        }
        if !sheets.is_empty() {
            let (names, s) = (
                tabs(&sheets).into_iter().map(|name| format!("`{}`", name.0)),
                if sheets.len() == 1 { "" } else { "s" },
            );
            notes.push(format!(
                "{}: ignored the sheet{s} {}; an option such as --supervisors FILE:SHEET gives a sheet its role",
                path.display(),
                listed(names, 8)
            ));
        }
        Ok(sources)
    }

    /// The file in a folder for each table that `options` do not give.
    fn in_folder(
        &mut self,
        files: &Files,
        folder: &Path,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<[Option<PathBuf>; 5]> {
        let role = |name: String| {
            let path = Path::new(&name);
            let (stem, is_table) =
                (path.file_stem()?.to_str()?, has_ending(path, &["csv", "tsv", "xlsx", "xlsm", "ods"]));
            let role = match Role::of(stem) {
                // Hidden files, and the locks of open workbooks.
                _ if name.starts_with(['.', '~']) => return None,
                _ if preflib::is_preflib(path) => Some(Role::Students),
                _ if has_ending(path, &["dat"]) => Some(Role::Supervisors),
                role if is_table => role,
                role => Some(role.filter(|role| has_ending(path, &["txt"]) && folded(stem) == role.name())?),
            };
            Some((name, role))
        };
        let mut names: Vec<_> = files.list(folder)?.into_iter().filter_map(role).collect();
        if let Some(index) = names.iter().position(|name| name.0 == format!("{SETTINGS}.csv")) {
            self.exact_names =
                sheets::open(files, &folder.join(&names[index].0), notes)?.iter().any(asks_for_exact_names);
            names.retain(|name| !self.exact_names || name.0 != format!("{SETTINGS}.csv"));
        }
        let mut paths: [Option<PathBuf>; 5] = Default::default();
        for role in Role::ALL.into_iter().filter(|role| role.path(options).is_none()) {
            paths[role as usize] = role.pick(&names, folder)?.map(|index| folder.join(names.remove(index).0));
        }
        if !names.is_empty() {
            notes.push(format!(
                "{}: ignored {}",
                folder.display(),
                listed(names.iter().map(|name| format!("`{}`", name.0)), 8)
            ));
        }
        Ok(paths)
    }

    /// Opens the files in `options`, and those of a folder. It fails with the problems of all.
    pub fn open(
        mut self,
        files: &Files,
        folder: Option<&Path>,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let found = folder.map(|folder| self.in_folder(files, folder, options, notes)).transpose()?.unwrap_or_default();
        let mut problems = vec![];
        for role in Role::ALL {
            let Some(path) = role.path(options).or(found[role as usize].as_deref()) else { continue };
            self.is_glasgow_dat |= role == Role::Supervisors && has_ending(path, &["dat"]);
            let opened = match role {
                Role::Students if preflib::is_preflib(path) => files
                    .read_text(path, notes)
                    .and_then(|source| preflib::read(&source))
                    .map(|all| self.ballots = Some(all)),
                _ => {
                    open_sheet(files, path, role, options, notes).map(|sheet| self.sheets[role as usize] = Some(sheet))
                }
            };
            problems.extend(opened.err());
        }
        if problems.is_empty() && self.sheet(Role::Students).is_none() && self.ballots.is_none() {
            let error = Error::new("there is no table of students");
            problems.push(match folder {
                Some(folder) => {
                    error.within(folder.display()).hint("name its file students.csv, or give it with --students")
                }
                None => error.hint("give it with --students"),
            });
        }
        Error::gather(problems).map_or(Ok(self), Err)
    }
}
