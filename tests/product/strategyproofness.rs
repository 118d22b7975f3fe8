//! The guarantee is sound, no way of reading a list escapes it, and audits find what there is to find.

use crate::folder::{Dice, Folder};
use serde_json::json;

const HELPERS: &str = r#"
/// Every free resource goes where the first of these students wants it most, or least.
fn follow(y, students, spiteful) {
  for r in free_resources(y) {
    for s in students {
      let wishes = ranking(y, s).filter(|p| p in candidates(y, r));
      if !wishes.is_empty() { y = allocate(y, r, wishes[if spiteful { -1 } else { 0 }]); break; }
    }
  }
  y
}
fn first(names, count) { names.extract(0, count) }
fn settled(y) { students(y).filter(|s| s !in rest(y)) }
fn look_ahead(y) { minimal(sd(y, rest(y))).allocation }
fn copy(y, places) {
  for r in free_resources(y) { if places[r] in candidates(y, r) { y = allocate(y, r, places[r]); } }
  y
}

/// By the definition, and with nothing of `audit`.
fn can_be_gamed(p, market) {
  let truthful = run(p, market);
  for s in students(market) {
    for list in [["p1"], ["p2"], ["p3"], ["p1", "p2"], ["p1", "p3"], ["p2", "p1"], ["p2", "p3"], ["p3", "p1"], ["p3", "p2"],
      ["p1", "p2", "p3"], ["p1", "p3", "p2"], ["p2", "p1", "p3"], ["p2", "p3", "p1"], ["p3", "p1", "p2"], ["p3", "p2", "p1"]] {
      let truth = ranking(market, s) + [()];
      let place = project_of(run(p, with_list(market, s, list)), s);
      let rank = truth.index_of(place);
      if rank >= 0 && rank < truth.index_of(project_of(truthful, s)) { return true; }
    }
  }
  false
}
fn market(seed) {
  generate(#{ seed: seed, students: 5, projects: 3, resources: 3, sizes: [1, 2], compatibility: 0.7, phi: 0.4, list_length: 2 + seed % 2 })
}
"#;

fn random_policy(dice: &mut Dice, name: &str) -> String {
    let step = |dice: &mut Dice| {
        let readers =
            dice.pick(&["settled(outcome)", "settled(outcome)", "settled(outcome)", "first(rest, 1)", "rest"]);
        let allocation = match dice.below(9) {
            0 => "even".to_owned(),
            1 | 2 => format!("vote({readers}, \"{}\")", dice.pick(&["borda", "plurality", "copeland"])),
            3 => format!("follow({readers}, {})", dice.pick(&[true, false])),
            4 => format!("provide({readers})"),
            5 => format!("plan({})", dice.pick(&["2", "2", "rest"])),
            6 => "release".to_owned(),
            7 => format!("close(oversubscribed(outcome, {readers}))"),
            _ => dice.pick(&["minimal", "copy(look_ahead(outcome))"]).to_owned(),
        };
        let group = dice.pick(&[
            "first(rest, 1)",
            "first(rest, 2)",
            "first(rest, 1 + capacity(outcome, \"p1\"))",
            "rest.filter(|s| ranking(outcome, s)[0] == \"p1\")",
        ]);
        let turn = dice.pick(&["sd", "sd", "da", "ada", "ttc", "immediate_acceptance", "cutoff"]);
        if dice.below(2) == 0 {
            format!("allocate by minimal; allocate by {allocation};")
        } else {
            format!("match {group} by {turn};")
        }
    };
    let part = |dice: &mut Dice| match dice.below(4) {
        0 => {
            let passes =
                dice.pick(&["0..2", "0..2", "[]", "0..1 + capacity(outcome, \"p2\") % 2", "ranking(outcome, \"s1\")"]);
            format!("for pass in {passes} {{ {} {} }}", step(dice), step(dice))
        }
        _ => step(dice),
    };
    let steps: Vec<String> = (0..2 + dice.below(3)).map(|_| part(dice)).collect();
    format!("policy {name} {{ {} match rest by {}; }}\n", steps.join(" "), dice.pick(&["da", "sd", "ada", "ttc"]))
}

#[test]
fn policies_that_keep_the_guarantee_are_never_gamed() {
    let (mut dice, mut script) = (Dice::new(6), HELPERS.to_owned());
    for index in 0..110 {
        script += &random_policy(&mut dice, &format!("p{index}"));
        script += &format!(
            "for seed in {}..{} {{ let m = market(seed); let gamed = can_be_gamed(p{index}, m);",
            2 * index,
            2 * index + 2
        );
        script += &format!(
            "print(`${{run(p{index}, m).strategyproof}} ${{gamed}} ${{audit(p{index}, m).found}} p{index}`); }}\n"
        );
    }
    let output = Folder::new().script(&script).with_status(0).stdout;
    let count = |start: &str| output.lines().filter(|line| line.starts_with(start)).count();
    assert_eq!(count("true true") + count("true false true"), 0, "{output}");
    assert_eq!(count("false true false"), 0, "the audit missed a gain: {output}");
    assert!(count("true false") >= 30 && count("false true") >= 5, "the test must meet both kinds: {output}");
}

#[test]
fn every_way_to_a_list_loses_the_guarantee() {
    let routes = [
        "ranking(outcome, \"s2\")",
        "ranking_tiers(outcome, \"s2\")",
        "ranking(campus, \"s2\")",
        "ranking(given, \"s2\")",
        "ranking(example(\"campus\"), \"s2\")",
        "ranking(outcome.instance, \"s2\")",
        "vote(outcome, rest)",
        "vote(outcome, [], |y, voters, candidates| { ranking(y, \"s2\"); candidates[0] })",
        "check(outcome)",
        "report.fair",
        "metrics(outcome)",
        "sd(outcome, rest)",
        "da(outcome, rest)",
        "ada(campus, [\"s2\"])",
        "run(sd, outcome)",
        "provide(outcome, rest)",
        "stand_ins(outcome, rest)",
        "plan(outcome, rest)",
        "plan(outcome, given)",
        "plan(outcome, [example(\"campus\")])",
        "oversubscribed(outcome, rest)",
        "close(outcome, \"p1\").da(rest)",
        "assign(outcome, #{ s2: \"p1\" })",
        "print(outcome)",
        "print(campus)",
        "`${campus}`",
        "campus == given",
        "save(campus, \"copy.json\")",
        "load(\"market.json\")",
        "with_list(outcome, \"s1\", [])",
        "outcomes(outcome)",
        "explain(outcome, \"p1\")",
        "plot_demand(outcome)",
        "compare(sd, campus, #{ runs: 1 })",
        "audit(sd, campus)",
        "earlier.matching",
        "project_of(earlier, \"s2\")",
        "verify(earlier)",
        "timestamp()",
        "clock.elapsed",
        "{ try { ranking(outcome, \"s2\"); throw 1; } catch {} }",
    ];
    let folder = Folder::new();
    folder.write("market.json", folder.spr("generate --students 2").stdout);
    let run = |route: &str| {
        folder.script(&format!(
            "import \"scripts/campus.spr\";
            policy p(given, earlier, report, clock) {{ match [\"s1\"] by sd; let x = {route}; match rest by sd; ensure strategyproof; }}
            let report = check(campus); report.fair;
            run(p, campus, #{{ given: campus, earlier: run(sd, campus), report: report, clock: timestamp() }});"
        ))
    };
    for route in routes {
        let stderr = run(route).with_status(1).stderr;
        assert!(stderr.contains("strategyproofness is lost") && stderr.contains("script.spr:2:"), "{route}: {stderr}");
    }
    for route in [
        "ranking(outcome, \"s1\")",
        "vote(minimal(outcome), [\"s1\"])",
        "priority(outcome, \"p1\")",
        "feasible(outcome, #{ p1: 1 })",
        "outcome.matching",
        "plan(outcome)",
        "release(outcome).close(oversubscribed(outcome, \"s1\"))",
    ] {
        run(route).with_status(0);
    }
}

#[test]
fn built_in_policies_state_their_guarantee_truly() {
    let folder = Folder::new();
    for policy in [
        "svda",
        "acda",
        "sd",
        "ada",
        "sda",
        "forecast",
        "lookahead",
        "ttc",
        "gda",
        "boston",
        "cutoff",
        "project_da",
        "optimal",
    ] {
        let is_safe = !["boston", "cutoff", "project_da", "optimal"].contains(&policy);
        folder.write("units.json", folder.spr("generate --students 8 --projects 3 --resources 4 --sizes 1").stdout);
        let status =
            &folder.spr(&format!("match units.json --policy {policy} --format json")).json()["strategyproof"]["status"];
        assert_eq!(status, if is_safe { "holds" } else { "not established" }, "{policy}");
        let hunt = folder
            .spr(&format!("audit --policy {policy} --markets {}", if is_safe { 25 } else { 2000 }))
            .with_status(i32::from(!is_safe));
        if !is_safe {
            assert!(folder.script(&hunt.stdout).with_status(0).stdout.contains("gains"), "{}", hunt.stdout);
        }
    }
}

#[test]
fn a_counterexample_runs_by_itself() {
    let folder = Folder::new();
    folder.write("lib.spr", "fn everybody(y) { vote(y, students(y)) }");
    let cases = [
        "import \"lib.spr\"; policy p { allocate by everybody; match rest by da; } print(hunt(p).script);",
        "import \"lib.spr\" as lib; policy p { allocate by lib::everybody; match rest by da; } print(hunt(p).script);",
        "let rule = \"plurality\"; print(hunt(|y| y.vote(students(y), rule).da(rest(y))).script);",
        "fn greedy(y) { immediate_acceptance(even(y), rest(y)) } print(hunt(greedy).script);",
        "print(hunt(svda, \"strategyproof\", #{ set: #{ rule: |y, v, c| c.map(|p| students(y).filter(|s| ranking(y, s).get(0) == p).len()) } }).script);",
    ];
    for case in cases {
        let script = folder.script(case).with_status(0).stdout;
        let shown = folder.script(&script);
        assert!(
            shown.stdout.contains("gains") || shown.stderr.contains("strategyproofness is lost"),
            "{script}{}",
            shown.stderr
        );
    }
    let unfair = folder.spr("audit --policy sd --property fair").with_status(1).stdout;
    assert!(folder.script(&unfair).with_status(0).stdout.contains("not fair:"));
}

#[test]
fn a_partial_search_is_never_a_proof_and_no_result_depends_on_threads() {
    let folder = Folder::new();
    let partial = folder.spr("audit example:paper --policy acda --budget 50 --format json").with_status(0).json();
    assert_eq!(
        (&partial["proof"], &partial["exhaustive"], &partial["tried"]),
        (&json!(false), &json!(false), &json!(50))
    );
    let [one, four] = [1, 4].map(|threads| {
        folder.spr(&format!("audit example:paper --policy boston --threads {threads}")).with_status(1).stdout
    });
    assert_eq!(one, four);
    folder.write(
        "fussy.spr",
        "policy fussy { let x = if ranking(outcome, \"s2\").is_empty() { throw \"no list\" }; match rest by sd; }",
    );
    let gap = folder.spr("audit example:campus --policy fussy.spr --format json").json();
    assert_eq!((&gap["proof"], &gap["failed"]), (&json!(false), &json!(1)));
}
