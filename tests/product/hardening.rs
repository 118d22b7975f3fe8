//! Limits, the sandbox, and what happens when the world around spr fails.

use crate::folder::Folder;

#[test]
#[cfg(target_os = "linux")]
fn lists_with_a_star_take_no_room_for_students_times_projects() {
    let students = String::from_iter((0..10_000).map(|student| format!("s{student}: p{} > *;", student / 2)));
    let projects = String::from_iter((0..5_000).map(|project| format!("p{project} (seats 2);")));
    let folder = Folder::new();
    folder.write("m.spr", format!("instance m {{ students {{ {students} }} projects {{ {projects} }} }}"));
    for policy in ["sd", "svda"] {
        let ended =
            folder.shell(&format!("ulimit -d 400000; spr match m.spr --policy {policy} --threads 1 --format csv"));
        assert!(ended.with_status(0).stdout.contains("s9999,p4999,1"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn input_past_a_limit_is_refused_under_a_memory_cap() {
    let nested = |open: &str, close: &str| format!("let x = {}1{};", open.repeat(100_000), close.repeat(100_000));
    let scripts = [
        nested("(", ")"),
        "/* ".repeat(3_000_000),
        nested("`${", "}`"),
        nested("- ", ""),
        nested("|| ", ""),
        nested("1 + ", ""),
        format!("policy p {{ {} }}", nested("[", "]")),
        "instance m { students { s: p } projects { p } resources { r * 999999999: 1 for p } }".to_owned(),
        "generate(#{ students: 9000000, projects: 9000 })".to_owned(),
        "fn f(n) { f(n + 1) } f(0)".to_owned(),
        "policy p { let x = run(p, outcome); } run(p, example(\"campus\"))".to_owned(),
        "let s = \"x\"; loop { s += s; }".to_owned(),
        "let a = [1]; loop { a += a; }".to_owned(),
        "let a = [1]; loop { a = [a, a]; }".to_owned(),
        "blob(200000000).to_array()".to_owned(),
        "let a = []; a.pad(1000000000000, 0);".to_owned(),
        "let s = \"\"; s.pad(1000000000000, 'x');".to_owned(),
        "blob(1000000000000)".to_owned(),
        "let s = \"x\"; s.pad(60000000, 'x'); s.split(\"\")".to_owned(),
        "let s = \"x\"; s.pad(60000000, 'x'); s.to_chars()".to_owned(),
        "let a = []; for i in 0..100 { a = [a]; } save(a, \"deep.json\")".to_owned(),
        "outcomes(example(\"paper\"))".to_owned(),
        "compare(sd, #{}, #{ runs: 99999999 })".to_owned(),
        "\n1;".repeat(70_000),
    ];
    let folder = Folder::new();
    for script in scripts {
        let ended = folder.write("big.spr", &script).shell("ulimit -v 2000000; spr run big.spr");
        assert!(
            ended.status == 2 && ended.stderr.contains("limit"),
            "{script:.80}: {} {:.300}",
            ended.status,
            ended.stderr
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_market_too_large_for_the_machine_is_an_error() {
    let ended = Folder::new().shell("ulimit -v 400000; spr generate --students 9000000 --projects 5").with_status(2);
    assert!(ended.stderr.starts_with("error: out of memory"));
}

#[test]
fn splitting_text_gives_what_rhai_gives() {
    let engine = rhai::Engine::new();
    for text in ["", "a,b,,c", " é  b "] {
        let calls = [
            "split()",
            "split(\",\")",
            "split(',')",
            "split(\"\")",
            "split(\",\", 2)",
            "split(',', 0)",
            "split_rev(',')",
            "split_rev(\",\", 2)",
            "to_chars()",
            "split(1)",
        ];
        let code = format!("`${{[{}]}}`", calls.map(|call| format!("{text:?}.{call}")).join(", "));
        assert_eq!(
            Folder::new().script(&format!("print({code})")).stdout.trim_end(),
            engine.eval::<String>(&code).unwrap()
        );
    }
}

#[test]
fn the_time_limit_stops_a_loop_that_catches_errors() {
    let ended = Folder::new()
        .write("loop.spr", "loop { try { loop {} } catch {} }")
        .spr("run loop.spr --time-limit 0.1")
        .with_status(3);
    assert!(ended.stderr.contains("undecided"));
}

#[test]
fn the_sandbox_writes_nothing_and_reads_only_its_folder() {
    let folder = Folder::new();
    folder
        .write("secret.json", "{\"students\": {}, \"projects\": {}}")
        .write("secret.spr", "")
        .write("box/own.json", folder.read("secret.json"));
    std::os::unix::fs::symlink(folder.path("secret.json"), folder.path("box/link.json")).unwrap();
    let run = |code: &str| folder.write("box/script.spr", code).spr("run --sandbox box/script.spr");
    run("load(\"own.json\");").with_status(0);
    let absolute = format!("load({:?})", folder.path("secret.json"));
    for code in [
        "load(\"../secret.json\")",
        "load(\"link.json\")",
        "load(\"..\")",
        &absolute,
        "import \"../secret.spr\";",
        "save(\"x\", \"new.txt\")",
    ] {
        let refusal = run(code).with_status(2).stderr;
        assert!(refusal.contains("sandbox allows only") || refusal.contains("may write no file"), "{code}: {refusal}");
    }
    assert!(!folder.path("box/new.txt").exists());
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let ended =
        Folder::new().shell("spr run -e 'loop { print(1) }' | head -1; spr generate --students 5000 | head -c 1");
    assert_eq!((ended.stdout.as_str(), ended.stderr.as_str()), ("1\n{", ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_leaves_the_old_file() {
    let folder = Folder::new();
    assert!(folder.shell("spr generate > /dev/full").with_status(2).stderr.contains("cannot write the result"));
    let ended = folder
        .write("out/market.json", "old")
        .shell("trap '' XFSZ; ulimit -f 1; spr generate --out out/market.json")
        .with_status(2);
    assert!(ended.stderr.contains("cannot write out/market.json"));
    assert_eq!((folder.read("out/market.json").as_str(), folder.path("out").read_dir().unwrap().count()), ("old", 1));
}

#[test]
fn an_interrupt_leaves_no_half_written_file() {
    use std::io::BufRead;
    let folder = Folder::new();
    folder.write("out/w.spr", "let m = generate(#{ students: 3000 }); loop { save(m, \"m.json\"); print(1); }");
    let mut child = folder
        .command(crate::folder::PROGRAM)
        .args(["run", "out/w.spr"])
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = std::io::BufReader::new(child.stdout.take().unwrap()).lines();
    lines.next();
    folder.shell(&format!("kill -INT {}", child.id()));
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 2);
    folder.spr("match out/m.json --policy acda").with_status(0);
}

#[test]
fn exit_gives_its_status() {
    let folder = Folder::new();
    for (code, status) in
        [("exit(1)", 1), ("fn f() { exit(7) } f()", 7), ("exit(0)", 0), ("exit()", 0), ("exit(256)", 2)]
    {
        let ended = folder.script(&format!("print(1); {code}; print(2);")).with_status(status);
        assert_eq!(ended.stdout, "1\n", "{code}");
    }
    folder.script("try { exit(4) } catch { } print(2);").with_status(4);
    assert_eq!(folder.repl("exit(3)\nprint(2)\n").with_status(3).stdout, "");
    folder.spr("run -e 1").with_status(0);
}

#[test]
fn what_the_ilp_frees_on_its_own_thread_is_not_held_against_the_script() {
    // Nearly all of the limit is taken, so that a small leak in the count would pass it.
    let script = "let ballast = blob(255 * 1024 * 1024); let market = example(\"paper\");
        for i in 0..3 { run(sd, market); } print(ballast.len() > 0);";
    let folder = Folder::new();
    assert_eq!(folder.write("s.spr", script).spr("run s.spr --solver plain-microlp").with_status(0).stdout, "true\n");
}
