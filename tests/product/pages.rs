//! Runs the examples of the README and the docs, and the transcripts in `tests/transcripts`.
//!
//! A fenced block with `file=NAME` is written to the page's folder. A `spr` block is a script that must
//! run. A `console` block holds `$` commands and a `repl` block `spr>` entries, each followed by its
//! stdout and stderr, in which a line `...` stands for any lines. With `status`, a command also shows
//! an exit status other than 0. `SPR_BLESS=1 cargo test` rewrites the output that differs.

use crate::folder::{Ended, Folder, external_data, files_in, root};
use std::path::Path;

const SEPARATOR: &str = "<end of entry>";

fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..])),
        Some((line, rest)) => actual.first() == Some(line) && fits(rest, &actual[1..]),
    }
}

/// Each input with its lines as written, and the output that follows it.
fn exchanges<'a>(lines: &[&'a str], prompt: &str) -> Vec<(String, Vec<&'a str>, Vec<&'a str>)> {
    let exchange = |lines: &[&'a str]| {
        let (input, output) =
            lines.split_at(1 + lines[1..].iter().take_while(|line| line.starts_with("...> ")).count());
        let text = input.iter().map(|line| line.split_once(' ').unwrap().1).collect::<Vec<_>>().join("\n");
        (text, input.to_vec(), output.to_vec())
    };
    lines.chunk_by(|_, next| !next.starts_with(prompt)).map(exchange).collect()
}

fn outputs(folder: &Folder, info: &[&str], inputs: &[&String]) -> Vec<String> {
    if info[0] == "repl" {
        folder.write(".entries", inputs.iter().map(|input| format!("{input}\n:time\n")).collect::<String>());
        let output = folder.shell("spr < .entries 2>&1").stdout.replace("error: write :time CODE\n", SEPARATOR);
        return output.split(SEPARATOR).map(str::to_owned).collect();
    }
    let run = |input: &&String| {
        let Ended { status, stdout, stderr } = folder.shell(input);
        let status =
            if status != 0 && info.contains(&"status") { format!("[status {status}]\n") } else { String::new() };
        format!("{stdout}{stderr}{status}")
    };
    inputs.iter().map(run).collect()
}

/// The page with the output that its examples really give.
fn replayed(page: &str) -> String {
    let (folder, mut lines, mut out) = (Folder::new(), page.lines(), vec![]);
    while let Some(line) = lines.next() {
        out.push(line.to_owned());
        let Some(info) = line.strip_prefix("```") else { continue };
        let info: Vec<&str> = info.split(' ').collect();
        let body: Vec<&str> = lines.by_ref().take_while(|&line| line != "```").collect();
        if let Some(prompt) =
            [("console", "$ "), ("repl", "spr> ")].iter().find(|kind| kind.0 == info[0]).map(|kind| kind.1)
        {
            let exchanges = exchanges(&body, prompt);
            let actual = outputs(&folder, &info, &exchanges.iter().map(|exchange| &exchange.0).collect::<Vec<_>>());
            assert!(actual.len() >= exchanges.len(), "the REPL ended early: {actual:?}");
            for ((_, input, expected), actual) in exchanges.into_iter().zip(&actual) {
                let actual: Vec<&str> = actual.lines().map(str::trim_end).collect();
                let output = if fits(&expected, &actual) { expected } else { actual };
                out.extend(input.into_iter().chain(output).map(str::to_owned));
            }
        } else {
            let text = body.iter().map(|line| format!("{line}\n")).collect::<String>();
            match info.iter().find_map(|word| word.strip_prefix("file=")) {
                Some(name) => drop(folder.write(name, text)),
                None if info[0] == "spr" => drop(folder.script(&text).with_status(0)),
                None => {}
            }
            out.extend(body.into_iter().map(str::to_owned));
        }
        out.push("```".to_owned());
    }
    out.join("\n") + "\n"
}

/// How the page differs from what its examples give, if it does.
fn staleness(path: &Path) -> Option<String> {
    let page = std::fs::read_to_string(path).unwrap();
    let fresh = Some(replayed(&page)).filter(|fresh| *fresh != page)?;
    if std::env::var_os("SPR_BLESS").is_some() {
        std::fs::write(path, fresh).unwrap();
        return None;
    }
    let same = page.lines().zip(fresh.lines()).take_while(|(old, new)| old == new).count();
    Some(format!(
        "{}:{} would now go on:\n{}",
        path.display(),
        same + 1,
        fresh.lines().skip(same).take(12).collect::<Vec<_>>().join("\n")
    ))
}

/// `SPR_PAGE=NAME` leaves out the pages whose paths lack that text.
fn assert_fresh(pages: Vec<std::path::PathBuf>) {
    let only = std::env::var("SPR_PAGE").unwrap_or_default();
    let stale: Vec<String> =
        pages.iter().filter(|page| page.to_string_lossy().contains(&only)).filter_map(|page| staleness(page)).collect();
    assert!(stale.is_empty(), "{}", stale.join("\n\n"));
}

fn manual() -> Vec<std::path::PathBuf> {
    let folders = ["docs", "docs/guides", "docs/reference"].into_iter().flat_map(|folder| files_in(folder, "md"));
    folders.chain([root().join("README.md")]).collect()
}

#[test]
fn the_manual_shows_what_its_examples_give() {
    assert_fresh(manual());
}

#[test]
fn the_transcripts_are_unchanged() {
    assert_fresh(files_in("tests/transcripts", "md"));
}

#[test]
fn every_script_has_a_transcript() {
    let transcript = std::fs::read_to_string(root().join("tests/transcripts/scripts.md")).unwrap();
    for script in files_in("scripts", "spr") {
        assert!(
            transcript.contains(&format!("$ spr run scripts/{}", script.file_name().unwrap().display())),
            "{script:?}"
        );
    }
}

#[test]
fn links_in_the_manual_lead_to_files() {
    for page in manual() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(target.starts_with("http") || page.with_file_name(target).exists(), "{page:?} links to {target}");
        }
    }
}

#[test]
fn the_guides_of_the_repl_run() {
    let folder = Folder::new();
    let guides =
        ["instance", "policy", "rhai"].map(|guide| folder.repl(&format!(":help {guide}")).with_status(0).stdout);
    let output = folder.script(&format!("{}print(run(mine, club).strategyproof);", guides.concat())).with_status(0);
    assert_eq!(output.stdout, "a: 1.5\nb: 1.5\ntrue\n");
}

#[test]
#[ignore = "reads SPR_EXTERNAL_DATA"]
fn the_examples_of_the_contract_run_as_written() {
    let (contract, folder) = (std::fs::read_to_string(external_data().join("../contract.md")).unwrap(), Folder::new());
    let blocks: Vec<&str> =
        contract.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1).collect();
    let [instances, yaml, policy, primitives, _usage, json] = blocks[..] else { panic!("{} examples", blocks.len()) };
    let printed = folder.script(&[instances, policy, primitives].concat()).with_status(0).stdout;
    assert!(
        printed.starts_with("svda (rho 0.25, rule borda), declared order") && printed.ends_with("false\n2.75\n"),
        "{printed}"
    );
    let rule = "print(by_first_choices(campus, students(campus)).allocation);";
    assert!(
        folder.script(&[instances, primitives, rule].concat()).stdout.ends_with("#{\"r1\": \"p1\", \"r2\": \"p4\"}\n")
    );
    folder.write("market.spr", instances).write("town.yaml", yaml).write("outcome.json", json);
    for market in ["market.spr:town", "town.yaml"] {
        assert_eq!(folder.spr(&format!("match {market} --policy sd --format json")).json()["metrics"]["matched"], 2);
    }
    let written = folder.spr("match market.spr:campus --set rho=0.25 --order declared --format json").json();
    for (key, expected) in serde_json::from_str::<serde_json::Value>(json).unwrap().as_object().unwrap() {
        match key.as_str() {
            "metrics" => {
                expected.as_object().unwrap().iter().for_each(|(name, value)| assert_eq!(&written[key][name], value))
            }
            _ => assert_eq!(&written[key], expected),
        }
    }
    folder.spr("check market.spr:campus outcome.json --require weakly_nonwasteful,resource_efficient").with_status(0);
    folder.spr("check market.spr:campus outcome.json --require fair,nonwasteful").with_status(1);
}

#[test]
#[ignore = "reads SPR_EXTERNAL_DATA"]
fn the_examples_of_the_extensions_run_as_written() {
    let (text, folder) = (std::fs::read_to_string(external_data().join("../extensions.md")).unwrap(), Folder::new());
    let blocks: Vec<&str> =
        text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1).collect();
    let [instance, yaml, reserves, limits] = blocks[..] else { panic!("{} examples", blocks.len()) };
    folder.write("term.spr", [instance, limits].concat()).write("term.yaml", yaml);
    for policy in ["sd", "team_da", "optimal", "term.spr:mixed"] {
        let [one, other] = ["term.spr", "term.yaml"]
            .map(|market| folder.spr(&format!("match {market} --policy {policy} --format json")).with_status(0).json());
        assert_eq!([&one["matching"], &one["instance_sha256"]], [&other["matching"], &other["instance_sha256"]]);
        assert_eq!(one["matching"]["ben"], "elm");
    }
    let market = "instance m { students { a: x;  b [low_income true, local false]: x } projects { x (seats 4) } }";
    folder.write("m.spr", [market, reserves].join("\n")).spr("match m.spr --policy fair_share").with_status(0);
}
