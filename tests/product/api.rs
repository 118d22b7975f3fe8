//! The Rust API, as a program that embeds spr uses it.

use spr::{Engine, ErrorKind, Market, Order, Outcome, Run};
use std::sync::{Arc, Mutex};

#[path = "../../examples/embed.rs"]
#[expect(dead_code, reason = "its main function only prints")]
mod embed;

#[test]
fn the_example_embeds_a_primitive_that_keeps_the_guarantee() {
    let outcome = embed::allocate_town().unwrap();
    assert!(outcome.is_strategyproof());
    assert_eq!(outcome.check("feasible").unwrap().holds, Some(true));
    assert!(outcome.allocation().all(|(_, project)| project.is_some()));
}

#[test]
fn a_primitive_that_peeks_loses_the_guarantee() {
    let peek = |outcome: &Outcome| outcome.market().ranking("s2").map(|_| outcome.clone());
    let mut engine = Engine::new();
    engine
        .register_step("peek", peek)
        .run_script("p.spr", "policy p { allocate by peek; ensure strategyproof; }")
        .unwrap();
    let error = engine.run(&Market::example("campus").unwrap(), &Run::new("p")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Property);
    assert_eq!(error.message(), "strategyproofness is lost: the policy reads the list of `s2` before their turn");
}

#[test]
fn an_engine_keeps_its_state_and_hands_over_what_is_printed() {
    let (printed, mut engine) = (Arc::new(Mutex::new(vec![])), Engine::new());
    let sink = printed.clone();
    engine.on_print(move |text| sink.lock().unwrap().push(text.to_owned())).run_script("first", "let x = 20;").unwrap();
    assert_eq!(engine.run_script("second", "x += 1; nothing").unwrap_err().kind(), ErrorKind::Input);
    engine.run_script("third", "print(2 * x);").unwrap();
    assert_eq!(*printed.lock().unwrap(), ["42"]);
}

#[test]
fn a_given_order_is_the_turn_order() {
    let order = Order::Given(["s3", "s2", "s4", "s1"].map(str::to_owned).to_vec());
    let outcome = Engine::new().run(&Market::example("campus").unwrap(), &Run::new("sd").order(order)).unwrap();
    assert_eq!(
        ["s1", "s2", "s3", "s4"].map(|student| outcome.project_of(student).unwrap()),
        [None, Some("p1"), Some("p1"), Some("p4")]
    );
}

#[test]
fn cancelling_one_engine_leaves_another_alone() {
    let (sender, receiver) = std::sync::mpsc::channel();
    let endless = std::thread::spawn(move || {
        let mut engine = Engine::new();
        let canceller = engine.canceller();
        engine.on_print(move |_| sender.send(canceller.clone()).unwrap());
        engine.run_script("endless", "print(0); loop {}").unwrap_err().kind()
    });
    receiver.recv().unwrap().cancel();
    assert!(Engine::new().run(&Market::example("town").unwrap(), &Run::new("svda")).is_ok());
    assert_eq!(endless.join().unwrap(), ErrorKind::Interrupted);
}

#[test]
fn results_carry_their_notes_and_hints_name_no_flag() {
    let folder = crate::folder::Folder::new();
    folder
        .write("in/students.csv", "name,choice 1,shoe size\nann,oak,4\n")
        .write("in/projects.csv", "project,capacity\noak,1\n");
    let market = Market::load(folder.path("in")).unwrap();
    assert!(market.notes()[0].contains("ignored the column `shoe size`"), "{:?}", market.notes());
    let outcome = Engine::new().run(&market, &Run::new("sd")).unwrap();
    assert!(outcome.notes().any(|note| note.contains("default seed 0")));
    let error = Market::load(folder.path("in/students.csv")).unwrap_err().to_string();
    assert!(error.contains("`seats: N`") && !error.contains("--"), "{error}");
}
