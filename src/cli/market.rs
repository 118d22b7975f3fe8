//! How a command is given its market.

use super::console;
use super::options::{files, noting};
use crate::error::{Error, Result, bail};
use crate::formats::{self, Cells, Column, Duplicates, Format, Legend, Options, Role, Shapes, Similar, Unknown};
use crate::mechanism::require_seatable;
use crate::model::{Basis, Instance, Outcome, Owner, Seed};
use crate::runtime::{self, Runtime};
use crate::text::printable;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct MarketArguments {
    /// A .spr, YAML, JSON, PrefLib or Glasgow text file; a workbook or a folder of tables; FILE.spr:NAME;
    /// or example:campus, town, paper or nursery
    market: Option<PathBuf>,
    /// Let these attributes into what is written, as in email,age or all; a table's columns are otherwise kept out
    #[arg(long, value_name = "KEYS", value_delimiter = ',')]
    attributes: Vec<String>,
    /// Give each team a joint list of the projects that share this attribute, such as the groups of one nursery
    #[arg(long, value_name = "KEY")]
    together: Option<String>,
    #[command(flatten)]
    tables: Tables,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tables (CSV, TSV, xlsx, ods; FILE.xlsx:SHEET picks a sheet)")]
struct Tables {
    /// Students and their choices; also a PrefLib file, or a YAML or JSON dictionary
    #[arg(long, value_name = "FILE")]
    students: Option<PathBuf>,
    /// Projects and their capacities
    #[arg(long, value_name = "FILE")]
    projects: Option<PathBuf>,
    /// Resources, their seats and their projects
    #[arg(long, value_name = "FILE")]
    resources: Option<PathBuf>,
    /// Supervisors and their capacities; also a Glasgow .dat file
    #[arg(long, value_name = "FILE")]
    supervisors: Option<PathBuf>,
    /// The projects' or supervisors' rankings of students
    #[arg(long, value_name = "FILE")]
    priorities: Option<PathBuf>,
    /// The capacity of each project that no table gives one
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=i64::from(crate::limits::SEATS)))]
    seats: Option<u32>,
    /// Say what a column holds, as in student=Login, choice=Top, score=GPA, team=Family, partner=With, holds=Now, assigned=Fixed, ignore=Rank or projects.capacity=B; repeat as needed
    #[arg(long, value_name = "KIND=HEADING")]
    column: Vec<String>,
    /// The first row of the students, or of TABLE, is a header [default: recognised]
    #[arg(long, value_name = "TABLE", num_args = 0..=1, require_equals = true, value_delimiter = ',', default_missing_value = "students")]
    header: Vec<Role>,
    /// The first row of the students, or of TABLE, is data
    #[arg(long, value_name = "TABLE", num_args = 0..=1, require_equals = true, value_delimiter = ',', default_missing_value = "students")]
    no_header: Vec<Role>,
    /// The students, or those of TABLE, have a column each in place of a row
    #[arg(long, value_name = "TABLE", num_args = 0..=1, require_equals = true, value_delimiter = ',', default_missing_value = "students")]
    transpose: Vec<Role>,
    /// What the cells of the students' choices hold [default: recognised]
    #[arg(long, value_name = "WHAT")]
    cells: Option<Cells>,
    /// The same for the priorities
    #[arg(long, value_name = "WHAT", hide_possible_values = true)]
    priority_cells: Option<Cells>,
    /// What to do with a name that no table declares
    #[arg(long, value_name = "WHAT", default_value = "stop")]
    unknown: Unknown,
    /// Which row counts when somebody has several
    #[arg(long, value_name = "WHICH", default_value = "stop")]
    duplicates: Duplicates,
    /// What names are that differ only in letter case
    #[arg(long, value_name = "WHAT", default_value = "stop")]
    similar_names: Similar,
    /// The encoding of text that is not Unicode, such as windows-1250 or gbk [default: guessed]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

impl Tables {
    fn options(&self) -> Result<Options> {
        let column = |text: &String| {
            let form = || Error::new(format!("--column {text}: expected KIND=HEADING, as in student={text}"));
            text.split_once('=').ok_or_else(form).and_then(|(kind, heading)| Column::new(kind, heading))
        };
        Ok(Options {
            students: self.students.clone(),
            projects: self.projects.clone(),
            resources: self.resources.clone(),
            supervisors: self.supervisors.clone(),
            priorities: self.priorities.clone(),
            seats: self.seats,
            columns: self.column.iter().map(column).collect::<Result<_>>()?,
            cells: self.cells,
            priority_cells: self.priority_cells,
            unknown: self.unknown,
            duplicates: self.duplicates,
            similar_names: self.similar_names,
            exact_names: false,
        })
    }
}

impl MarketArguments {
    /// The argument in MARKET's place, if `--students` gives the market and it is the command's next one.
    fn surplus(&mut self) -> Option<PathBuf> {
        self.market.take_if(|_| self.tables.students.is_some())
    }

    /// As [`Self::surplus`], where the next argument is a name and so no file.
    pub fn surplus_name(&mut self) -> Option<String> {
        let is_file =
            self.market.as_ref().is_some_and(|path| path.is_dir() || path.is_file() && path.extension().is_some());
        (!is_file).then(|| self.surplus())?.map(|name| name.to_string_lossy().into_owned())
    }

    /// The market, and the use of each column if it is in tables.
    fn open(&self, runtime: &Runtime) -> Result<Option<(Instance, Vec<Legend>)>> {
        let Some((mut market, legends)) = self.open_as_given(runtime)? else { return Ok(None) };
        if let Some(key) = &self.together {
            market = market.together(key).map_err(|error| error.within("--together"))?;
        }
        if !self.attributes.is_empty() {
            market = market.asking_for(&self.attributes).map_err(|error| error.within("--attributes"))?;
            let own = market.attributes().of(Owner::Student);
            for key in
                self.attributes.iter().map(|key| key.trim()).filter(|&key| key != "all" && !own.contains_key(key))
            {
                if let Some(meant) = own.keys().find(|own| own.contains(key) && !self.attributes.contains(own)) {
                    console::note(&printable(&format!(
                        "--attributes: students have no `{key}`; for theirs, add `{meant}`"
                    )));
                }
            }
        }
        if market.commitments.has_tenures() {
            require_seatable(
                &Outcome::start(&market, Seed::default(), Basis::Declared)?,
                &runtime.options().solver.clone(),
            )?;
        }
        Ok(Some((market, legends)))
    }

    fn open_as_given(&self, runtime: &Runtime) -> Result<Option<(Instance, Vec<Legend>)>> {
        if let Some(label) = &self.tables.encoding {
            let files = files(runtime).with_encoding(label)?;
            runtime.options().files = files;
        }
        let (path, options) = (self.market.as_deref(), self.tables.options()?);
        let shapes = Shapes {
            header: self.tables.header.clone(),
            no_header: self.tables.no_header.clone(),
            transposed: self.tables.transpose.clone(),
        };
        let example = path.and_then(|path| path.to_str()?.strip_prefix("example:"));
        // A script also lends its policies, which only the runtime can declare.
        let is_script = |path| Format::of(&formats::split_selector(path).0) == Some(Format::Spr);
        let market = match (path, example, options == Options::default() && shapes == Shapes::default()) {
            (None, _, true) => return Ok(None),
            (_, Some(name), true) => runtime::example(name)?,
            (_, Some(_), false) => bail!("an example is no table, so the flags for tables do not apply"),
            (Some(path), None, true) if is_script(path) => runtime.market(path)?,
            (_, None, _) => {
                let read = |notes: &mut _| {
                    let reading = formats::read_shaped(&files(runtime), path, &options, &shapes, notes)?;
                    Ok((reading.contents.market(path)?, reading.legends))
                };
                return runtime::memory::for_market(|| noting(read)).map(Some);
            }
        };
        Ok(Some((market, vec![])))
    }

    pub fn read_if_given(&self, runtime: &Runtime) -> Result<Option<Instance>> {
        Ok(self.open(runtime)?.map(|(market, _)| market))
    }

    pub fn read_with_legends(&self, runtime: &Runtime) -> Result<(Instance, Vec<Legend>)> {
        self.open(runtime)?.ok_or_else(|| {
            Error::new("no market is given")
                .hint("name a file, give tables with --students and --projects, or try example:town")
        })
    }

    pub fn read(&self, runtime: &Runtime) -> Result<Instance> {
        self.read_with_legends(runtime).map(|(market, _)| market)
    }
}

/// A market, and then a file with an outcome of it.
#[derive(clap::Args)]
pub struct OutcomeArguments {
    #[command(flatten)]
    market: MarketArguments,
    /// A JSON, YAML, CSV or xlsx file with the outcome
    #[arg(help_heading = None)]
    outcome: Option<PathBuf>,
}

impl OutcomeArguments {
    pub fn read(mut self, runtime: &Runtime) -> Result<(Instance, PathBuf)> {
        let (path, market) = (self.outcome.or_else(|| self.market.surplus()), self.market.read(runtime)?);
        // A script saves an outcome together with its market.
        let holds_both = |path: &PathBuf| {
            matches!(formats::read(&files(runtime), path, &mut vec![]), Ok(formats::Contents::Outcome(_)))
        };
        let path = path.or_else(|| self.market.market.filter(holds_both));
        Ok((market, path.ok_or_else(|| Error::new("no outcome is given").hint("name its file after the market"))?))
    }
}
