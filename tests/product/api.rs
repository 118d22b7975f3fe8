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
