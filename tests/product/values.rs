//! Whatever a script does with a value, it gets a true answer or a clear error.

use crate::folder::Folder;
use serde_json::{Value, json};

const WALKERS: [&str; 16] = [
    "v.to_json()",
    "v.to_string()",
    "v.to_debug()",
    "print(v)",
    "debug(v)",
    "`${v}`",
    "\"a\" + v",
    "v == v",
    "v != v",
    "[v].contains(v)",
    "[v].index_of(v)",
    "[v, v].dedup()",
    "[v, v].sort()",
    "switch v { 1 => 1, _ => 2 }",
    "save(v, \"v.json\")",
    "throw v",
];

#[test]
fn no_function_that_walks_a_value_panics_or_shows_rust() {
    let values = [
        "let v = #{}; let f = || v; v.f = f;",
        "let v = []; let f = || v; v.push(f); v.push(f);",
        "let v = #{ m: campus }; for i in 0..3000 { v = #{ a: take(v) }; }",
        "let v = [campus]; for i in 0..3000 { v = [take(v)]; }",
        "let v = #{ a: [campus, run(sd, town), sd, check(campus), plot_demand(town), with_list(campus, \"s1\", [])] };",
        "let v = #{ a: timestamp(), b: 0..3 };",
    ];
    for value in values {
        let entries: String =
            WALKERS.iter().map(|walker| format!("{{ {value} let x = {{ {walker} }}; }};\n")).collect();
        let ended = Folder::new().repl(&format!("{entries}\"the end\"\n"));
        let all = format!("{}{}", ended.stdout, ended.stderr);
        assert!(ended.status <= 2 && ended.stdout.ends_with("the end\n"), "{value}: {:.2000}", ended.stderr);
        assert!(!all.contains("::") && !all.contains("panick"), "{value}: {:.2000}", ended.stderr);
    }
    for walker in ["v.to_json()", "print(v)"] {
        let refusal = Folder::new().script(&format!("let v = #{{}}; for i in 0..99 {{ v = #{{ a: v }}; }} {walker}"));
        assert!(refusal.with_status(2).stderr.contains("limit of 64"));
    }
}

#[test]
fn plain_values_print_and_become_json_as_in_rhai() {
    let value =
        r#"let v = #{ "b c": [1, 2.5, (), 'x', "é\n", true, []], a: #{ d: 1.0 / 0.0, e: blob(2, 7), f: Fn("g") } };"#;
    for code in ["v.to_json()", "v.to_string()", "[v].to_debug()"] {
        let expected = rhai::Engine::new().eval::<String>(&format!("{value} {code}")).unwrap();
        assert_eq!(Folder::new().script(&format!("{value} print({code})")).stdout.trim_end(), expected);
    }
}

#[test]
fn our_values_have_the_json_of_their_files() {
    let folder = Folder::new();
    let of = |code: &str| {
        folder.script(&format!("let m = example(\"town\"); print(#{{ a: {code} }}.to_json())")).json()["a"].take()
    };
    assert_eq!(of("m"), folder.spr("convert example:town --format json").json());
    assert_eq!(of("run(svda, m)"), folder.spr("match example:town --format json --out /dev/stdout").json());
    assert_eq!(of("parse_json(m.to_json()).students.len()"), 12);
    assert_eq!(of("check(run(acda, m), \"fair\")"), json!({ "fair": { "holds": true, "count": 0, "witnesses": [] } }));
    assert_eq!(
        of("compare(sd, m, #{ runs: 2 })"),
        folder.spr("compare example:town --policy sd --runs 2 --format json").json()
    );
    assert_eq!(of("sd")["name"], Value::from("sd"));
}

#[test]
fn a_changed_market_is_a_value_like_any_other() {
    let script = r#"
        let m = example("campus");
        let a = with_student(m, "x", ["p1"]);
        let b = with_student(a, "y", ["p2"]);
        let c = without_student(a, "s1");
        print([m, a, b, c].map(|market| students(market).len()));
        let y = with_list(start(m, #{ order: ["s4", "s3", "s2", "s1"] }), "s1", []).without_student("s3").with_student("s3", []);
        print([type_of(a), type_of(y), y.order, without_student(a, "x") == m, y == y, m != a]);
        print(summary(compare(|y| sd(y, students(a).extract(0, 2)), b, #{ runs: 2 }))[0].matched);
    "#;
    let printed =
        "[4, 5, 6, 4]\n[\"instance\", \"outcome\", [\"s4\", \"s2\", \"s1\", \"s3\"], true, true, true]\n2.0\n";
    assert_eq!(Folder::new().script(script).with_status(0).stdout, printed);
}

#[test]
fn a_loaded_outcome_is_explained_as_on_the_command_line() {
    let folder = Folder::new();
    folder.spr("match example:town --seed 3 --out y.json").with_status(0);
    let script =
        "let y = load(\"y.json\", example(\"town\")); for s in students(y) { print(explain(y, s) + \"\\n\"); }";
    let names: Vec<String> = (1..=12).map(|child| format!("c{child}")).collect();
    let expected = folder.spr(&format!("explain example:town {} --outcome y.json", names.join(" "))).stdout;
    assert!(expected.contains("cutoff was"));
    assert_eq!(folder.script(script).stdout.trim_end(), expected.trim_end());
}

#[test]
fn assigning_to_an_outcomes_field_draws_one_warning_at_its_place() {
    let run = |code: &str| {
        Folder::new().script(&format!("let y = run(sd, example(\"campus\"));\n{code}")).with_status(0).stderr
    };
    for code in [
        "y.matching.s1 = \"p2\";",
        "for s in students(y) { y.matching[s] = (); }",
        "y[\"allocation\"].r1 = ();",
        "fn f(z) { z.order[0] += \"x\"; } f(y);",
        "let all = #{ a: [y] }; all.a[0].matching.s1 = ();",
    ] {
        let notes = run(code);
        assert!(
            notes.starts_with("note: script.spr:2:") && notes.contains("`assign") && notes.lines().count() == 1,
            "{code}: {notes}"
        );
    }
    for code in [
        "let m = #{ matching: #{} }; m.matching.s1 = y.matching.s1;",
        "let seen = #{ p1: #{} }; seen[y.allocation.r1] = 1;",
        "let seen = #{ p1: #{} }; seen[y.allocation.r1].a = 1;",
        "let m = y.matching; m.s1 = ();",
    ] {
        assert_eq!(run(code), "", "{code}");
    }
}

#[test]
fn a_closure_that_uses_its_chains_root_is_found_inside_a_loop() {
    let script =
        "let all = [1];\nfor x in all.extract(0, 1) {\n  let own = [1];\n  own.filter(|y| y != own[0]);\n  all;\n}";
    let error = Folder::new().script(script).with_status(2).stderr;
    assert!(error.contains("a closure uses `own`") && error.contains("script.spr:4:"), "{error}");
}
