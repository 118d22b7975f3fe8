//! A small market in tables, with titles, supervisors, a minimum and personal data, whose outcome is known by hand.
//!
//! By `gda`, Ann and Ben get P1, Cho P2 and Dev P3. P4 closes, Eva is turned away, and Fay lists nothing.

use crate::folder::Folder;
use calamine::{Reader, Xlsx};

pub const RUN: &str = "in --policy gda --seed 1";
pub const STUDENTS: [&str; 6] = ["Ann", "Ben", "Cho", "Dev", "Eva", "Fay"];

pub fn department() -> Folder {
    let (folder, students) = (
        Folder::new(),
        "Student,Email,Programme,Score,Choice 1,Choice 2
Ann,a@example.org,Physics,90,P1,P2
Ben,b@example.org,Physics,80,P1,P3
Cho,c@example.org,Biology,70,P1,P2
Dev,d@example.org,Biology,60,P4,P3
Eva,e@example.org,Biology,50,P2,P1
Fay,f@example.org,Physics,40,,
",
    );
    let projects = "Code,Title,Supervisor,Capacity,Minimum,Budget
P1,Robot arms,Dr Adams,2,,hush
P2,Robot legs,Dr Adams,2,,hush
P3,Coral reefs,Dr Brown,2,,hush
P4,Glaciers,Dr Brown,3,2,hush
";
    let supervisors = "Supervisor,Capacity\nDr Adams,3\nDr Brown,4\n";
    folder
        .write("in/students.csv", students)
        .write("in/projects.csv", projects)
        .write("in/supervisors.csv", supervisors);
    folder
}

/// Each sheet's name and rows.
pub fn sheets(folder: &Folder, name: &str) -> Vec<(String, Vec<Vec<String>>)> {
    let mut book: Xlsx<_> = calamine::open_workbook(folder.path(name)).unwrap();
    let text =
        |range: calamine::Range<_>| range.rows().map(|row| row.iter().map(ToString::to_string).collect()).collect();
    book.worksheets().into_iter().map(|(name, range)| (name, text(range))).collect()
}
