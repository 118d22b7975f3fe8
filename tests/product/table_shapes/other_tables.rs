//! The shapes of the tables of projects, resources, supervisors and priorities.

use super::desk::{DECLARED, Desk, LISTS};
use serde_json::json;

#[test]
fn capacities_are_found_beside_the_names() {
    let tables = [
        "Art,1\nBio,2\nChem,1\n",
        "Thema;Plätze\nArt;1\nBio;2\nChem;1\n",
        "Konu,Kontenjan\nArt,1\nBio,2\nChem,1\n",
        "Nr,Titel,Year,Lower quota,Upper quota\n1,Art,3,0,1\n2,Bio,3,0,2\n3,Chem,4,0,1\n",
        "project,min,age,How many?\nArt,0,3,1\nBio,0,3,2\nChem,0,4,1\n",
        "Project,Art,Bio,Chem\nCapacity,1,2,1\n",
        "Art,Bio,Chem\n1,2,1\n",
        "Art: 1\nBio: 2\nChem: 1\n",
    ];
    for table in tables {
        let seats = json!({"Art": {"seats": 1}, "Bio": {"seats": 2}, "Chem": {"seats": 1}});
        Desk::new().with("p.csv", table).read(DECLARED).gives(LISTS).has("/projects", seats).says("Art takes 1");
    }
}

#[test]
fn other_facts_are_no_capacity() {
    for heading in ["min", "Minimum", "lower quota", "min_students", "Team", "Age", "Income", "Mindestzahl", "Year"] {
        let desk = Desk::new().with("p.csv", format!("project,{heading}\nArt,1\nBio,2\nChem,1\n"));
        desk.read(DECLARED).refuses("no column holds the projects' capacities");
    }
    let read = |heading| {
        let desk = Desk::new().with("p.csv", format!("project,{heading}\nArt,1\nBio,2\nChem,1\n"));
        desk.with("r.csv", "resource,seats,projects\nlab,4,all\n").read(&format!("{DECLARED} --resources r.csv"))
    };
    read("Stars").has("/projects/Bio/max_students", json!(null));
    read("Kapazität").has("/projects/Bio/max_students", json!(2));
}

#[test]
fn resources_and_supervisors_need_no_usual_headings() {
    let ito = json!({"seats": 1, "projects": ["Art", "Bio"], "count": 2, "supervisor": true});
    for table in ["Betreuer,Kapazität,Themen\nIto,2,Art;Bio\nLee,1,Chem\n", "Ito,2,Art;Bio\nLee,1,Chem\n"] {
        Desk::new()
            .with("v.csv", table)
            .read(&format!("{DECLARED} --supervisors v.csv"))
            .has("/resources/Ito", ito.clone());
    }
    let desk = Desk::new().with("p.csv", "Proyecto,Plazas,Quién\nArt,1,Ito\nBio,2,Ito\nChem,1,Lee\n");
    desk.with("v.csv", "Nombre,Cupo\nIto,2\nLee,1\n")
        .read(&format!("{DECLARED} --supervisors v.csv"))
        .has("/resources/Ito", ito);
    let desk = Desk::new().with("r.csv", "Raum,Plätze,Anzahl,Geeignet für\nLabor,3,2,Art;Bio\n");
    let lab = json!({"seats": 3, "projects": ["Art", "Bio"], "count": 2});
    desk.read(&format!("{DECLARED} --resources r.csv")).has("/resources/Labor", lab);
}

#[test]
fn priorities_lie_either_way() {
    let tables = [
        ",Art,Bio\nAnn,2,1\nCho,1,\n",
        ",Ann,Cho\nArt,2,1\nBio,1,\n",
        "Name,Art,Bio\nAnn,2,1\nCho,1,\n",
        "Art,Cho,Ann\nBio,Ann\n",
        "Art,Bio\nCho,Ann\nAnn,\n",
        "rank,Art,Bio\n1,Cho,Ann\n2,Ann,\n",
        "Projekt,Student,Rang\nArt,Ann,2\nArt,Cho,1\nBio,Ann,1\n",
        "project,Ann,Ben,Cho\nArt,2,0,1\nBio,1,0,0\n",
    ];
    for table in tables {
        let run = Desk::new().with("q.csv", table).read(&format!("{DECLARED} --priorities q.csv"));
        run.has("/projects/Art/ranking", json!(["Cho", "Ann"])).has("/projects/Bio/ranking", json!(["Ann"]));
    }
    let common = Desk::new().with("q.csv", "Schüler,Punkte\nAnn,3\nBen,9\nCho,5\n");
    common.read(&format!("{DECLARED} --priorities q.csv")).has("/priority", json!(["Ben", "Cho", "Ann"]));
}

#[test]
fn skipping_cannot_empty_a_table() {
    let tables = [
        ("--priorities", "project,ranking\nArt,Dev;Eva\n", "every student here is unknown, such as `Dev`"),
        ("--priorities", "project,ranking\nFilm,Ann;Ben\n", "every project here is unknown, such as `Film`"),
        ("--resources", "resource,seats,projects\nlab,2,Film\n", "every project here is unknown, such as `Film`"),
    ];
    for (flag, table, cause) in tables {
        Desk::new().with("q.csv", table).read(&format!("{DECLARED} {flag} q.csv --unknown skip")).refuses(cause);
    }
}

#[test]
fn files_may_have_translated_names() {
    let desk = Desk::new().with("in/Schüler.csv", super::desk::STUDENTS).with("in/Projekte.csv", super::desk::PROJECTS);
    desk.read("in").gives(LISTS).has("/projects/Bio/seats", json!(2));
}
