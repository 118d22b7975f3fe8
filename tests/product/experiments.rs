//! Comparisons, their files and their plots.

use crate::folder::Folder;
use serde_json::Value;

const SWEEP: &str = "compare --generate students=40 --generate phi=0.1,0.7 --set rho=0.1,0.5 --policy acda,svda --runs 5 --seed 3 --claims";

#[test]
fn threads_and_shards_change_no_number() {
    let folder = Folder::new();
    for format in ["json", "csv", "table"] {
        let whole = folder.spr(&format!("{SWEEP} --format {format} --threads 1")).with_status(0).stdout;
        assert_eq!(folder.spr(&format!("{SWEEP} --format {format} --threads 5")).stdout, whole);
        (1..=3)
            .for_each(|part| drop(folder.spr(&format!("{SWEEP} --shard {part}/3 --out {part}.json")).with_status(0)));
        assert_eq!(folder.spr(&format!("merge 3.json 1.json 2.json --format {format}")).with_status(0).stdout, whole);
    }
}

#[test]
fn a_row_is_the_run_that_it_names() {
    let folder = Folder::new();
    for row in folder.spr(&format!("{SWEEP} --format json")).json()["rows"].as_array().unwrap().iter().step_by(4) {
        let (seed, set) =
            (&row["seed"], if row["rho"].is_null() { String::new() } else { format!("--set rho={}", row["rho"]) });
        folder.write(
            "market.json",
            folder.spr(&format!("generate --students 40 --phi {} --seed {seed}", row["phi"])).stdout,
        );
        let outcome = folder.spr(&format!(
            "match market.json --policy {} {set} --seed {seed} --format json",
            row["policy"].as_str().unwrap()
        ));
        let check = folder
            .write("outcome.json", &outcome.stdout)
            .spr("check market.json outcome.json --only nonwasteful --format json")
            .json();
        let metrics = &outcome.json()["metrics"];
        for name in ["borda", "envy_free_pairs", "matched", "envious_students", "most_envied", "empty_seats"] {
            assert_eq!(row[name], metrics[name]);
        }
        assert_eq!((&row["rank_1"], &row["claims"]), (&metrics["rank_profile"][0], &check["nonwasteful"]["count"]));
    }
}

#[test]
fn differences_are_paired() {
    let result = Folder::new().spr(&format!("{SWEEP} --format json")).json();
    let borda = |label: &str| -> Vec<f64> {
        let rows = result["rows"].as_array().unwrap().iter().filter(|row| row["label"] == label && row["phi"] == 0.1);
        rows.map(|row| row["borda"].as_f64().unwrap()).collect()
    };
    let differences: Vec<f64> = borda("svda (rho 0.1)").iter().zip(borda("acda")).map(|(a, b)| a - b).collect();
    let mean = differences.iter().sum::<f64>() / 5.0;
    let error = (differences.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / 4.0 / 5.0).sqrt();
    let summary = |key: &str| result["summary"][1][key].as_f64().unwrap();
    assert!((summary("borda_diff") - mean).abs() < 1e-12 && (summary("borda_diff_ci") - 2.776445 * error).abs() < 1e-9);
}

#[test]
fn a_failed_or_undecided_run_loses_no_other() {
    let folder = Folder::new();
    folder.write("moody.spr", "policy moody { let x = switch outcome.seed { 1 => throw \"not today\", 2 => loop {}, _ => () }; match rest by sd; }");
    let result = folder
        .spr("compare example:campus --policy sd,moody.spr --runs 4 --time-limit 0.5 --format json")
        .with_status(2)
        .json();
    let statuses: Vec<&Value> = result["rows"].as_array().unwrap().iter().map(|row| &row["status"]).collect();
    assert_eq!(statuses, ["ok", "ok", "ok", "failed", "ok", "undecided", "ok", "ok"]);
    assert_eq!(["runs", "failed", "undecided"].map(|key| &result["summary"][1][key]), [2, 1, 1]);
    assert_eq!(result["rows"][3]["error"], "not today");
}

#[test]
fn closures_run_on_all_threads_with_their_own_captures() {
    let script = "let seen = 0; let share = 0.25;
        let own = |y| { seen += 1; let few = sample(y, share * seen); let z = y.sd(few).minimal().vote(few); da(z, rest(z)) };
        let row = summary(compare([#{ policy: svda, set: #{ rho: 0.25 } }, own], #{ students: 30 }, #{ runs: 12 }))[1];
        print([row.runs, row.borda_diff, row.borda_diff_ci, seen]);";
    assert_eq!(Folder::new().script(script).with_status(0).stdout, "[12, 0.0, 0.0, 0]\n");
}

#[test]
fn figure_1_agrees_with_independently_computed_means() {
    // Means of 100 markets by another program. Each side has a standard error of at most 0.07 and 0.006.
    let expected = [
        ("phi 0.7, acda", 6.61, 1.0),
        ("phi 0.7, svda (rho 0.1)", 7.99, 0.966),
        ("phi 0.7, svda (rho 0.2)", 8.00, 0.931),
        ("phi 0.7, svda (rho 0.3)", 8.06, 0.897),
        ("phi 0.7, svda (rho 0.4)", 8.11, 0.863),
        ("phi 0.7, ada", 8.39, 0.816),
        ("phi 0.7, sd", 8.40, 0.788),
        ("phi 0.1, acda", 9.09, 1.0),
        ("phi 0.1, svda", 8.97, 0.993),
        ("phi 0.1, ada", 9.61, 0.970),
        ("phi 0.1, sd", 9.60, 0.967),
    ];
    let folder = Folder::new();
    let output = folder.spr("run scripts/figure1.spr").with_status(0).stdout;
    for (label, borda, pairs) in expected {
        let line = output.lines().find_map(|line| line.strip_prefix(label)?.strip_prefix(": Borda ")).unwrap();
        let own: Vec<f64> = line.split(", envy-free pairs ").map(|number| number.parse().unwrap()).collect();
        assert!((own[0] - borda).abs() < 0.2 && (own[1] - pairs).abs() < 0.017, "{label}: {own:?}");
    }
    let shown = std::fs::read_to_string(crate::folder::root().join("docs/reference/figure1.svg")).unwrap();
    assert!(
        folder.read("scripts/figure1.svg") == shown,
        "redraw it: spr run scripts/figure1.spr --set out=../docs/reference/figure1.svg"
    );
}

#[test]
fn the_best_rho_is_the_best_above_the_floor() {
    let script = "for floor in [0.0, 0.9, 0.96, 1.0] {
        let best = best_rho(#{}, floor, #{ runs: 4, rhos: [0.05, 0.2, 0.6] });
        let fair = summary(best.comparison).filter(|row| row.envy_free_pairs >= floor);
        fair.sort(|a, b| b.borda - a.borda);
        print(best.rho == fair.get(0)?.rho && (floor < 1.0) == (best.rho != ()));
    }";
    assert_eq!(Folder::new().script(script).with_status(0).stdout, "true\n".repeat(4));
}

#[test]
fn hostile_names_stay_text_in_pages_and_plots() {
    let folder = Folder::new();
    folder.write("market.json", r#"{"students": {"<script>a</script>": ["</text><b>&"], "\u001b[31m": []}, "projects": {"</text><b>&": {"seats": 1}}}"#);
    let table = folder.spr("match market.json --seed <i> --report match.html").with_status(0).stdout;
    assert!(table.contains("\\u{1b}[31m") && !table.contains('\u{1b}'));
    let script = "let m = load(\"market.json\"); save(plot_demand(run(sd, m), #{ title: \"<i>\" }), \"plot.svg\"); save(plot_ranks(m), \"plot.png\");
        save(compare([#{ policy: sd, label: \"<script>\" }], m, #{ runs: 2 }), \"compare.html\");";
    folder.script(script).with_status(0);
    for name in ["match.html", "compare.html", "plot.svg"] {
        // A report has one script of its own, in its head, and links to its own sections.
        let whole = folder.read(name).replace("<a href=\"#", "");
        let text = whole.replacen("<script>\n// Sorts", "", 1);
        assert!(
            text.contains("&lt;") && !["<script", "<b>", "<i>", "src=", "href="].iter().any(|tag| text.contains(tag)),
            "{name}"
        );
    }
    assert!(std::fs::read(folder.path("plot.png")).unwrap().starts_with(b"\x89PNG"));
}
