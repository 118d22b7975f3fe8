use super::*;
use rust_xlsxwriter::{Format as Style, Workbook};
use std::io::{Cursor, Write};

pub fn zipped(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(vec![]));
    for (name, bytes) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// An OpenDocument file with these rows of students.
pub fn ods(rows: &str) -> Vec<u8> {
    let cell = |text| format!("<t:table-cell><x:p>{text}</x:p></t:table-cell>");
    let header = ["name", "choice<x:s/>1", "choice 2"].map(cell).concat();
    let content = format!(r#"<o:d><t:table t:name="Sheet1"><t:table-row>{header}</t:table-row>{rows}</t:table></o:d>"#);
    zipped(&[("content.xml".into(), content.into())])
}

pub const ODS_ROWS: &str = r#"<t:table-row t:number-rows-repeated="3"><t:table-cell t:number-columns-repeated="99"/></t:table-row>
    <t:table-row><t:table-cell o:value="7"><x:p>007</x:p></t:table-cell>
      <t:table-cell t:number-rows-spanned="2"><o:annotation><x:p>why?</x:p></o:annotation><x:p>R&amp;<x:span>D</x:span></x:p></t:table-cell></t:table-row>
    <t:table-row><t:table-cell o:value="1200"><x:p>1,200.00</x:p></t:table-cell><t:covered-table-cell/><t:table-cell><x:p>Art</x:p></t:table-cell></t:table-row>
    <t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>"#;

fn open(name: &str, bytes: Vec<u8>) -> Read {
    read_from(name, &[(name, bytes)], &Options { seats: Some(1), ..Options::default() })
}

#[test]
fn sheets_are_found_by_name_and_numbers_become_ids() {
    let mut book = Workbook::new();
    book.add_worksheet().set_name("Read me").unwrap().write(0, 0, "Choices for 2026").unwrap();
    let students = book.add_worksheet().set_name("Form Responses 1").unwrap();
    students.write_row(2, 1, ["student", "choice 1", "choice 2"]).unwrap().write_row(3, 1, [190001, 7, 12]).unwrap();
    students.write_with_format(4, 1, 42, &Style::new().set_num_format("0000")).unwrap().write(4, 2, "12").unwrap();
    let projects = book.add_worksheet().set_name("Projects").unwrap();
    projects.write_row(0, 0, ["project", "capacity"]).unwrap().write(1, 0, "007").unwrap().write(2, 0, 12).unwrap();
    projects.merge_range(1, 1, 2, 1, "3", &Style::new()).unwrap();
    let read = open("m.xlsx", book.save_to_buffer().unwrap());
    assert_eq!(read.notes("ignored the sheet `Read me`").section("students"), "190001: 007 > 12; 0042: 12");
    assert_eq!(read.section("projects"), "007 (seats 3); 12 (seats 3)");
}

#[test]
fn a_sheet_can_be_picked_and_errors_name_it() {
    let mut book = Workbook::new();
    for (tab, name) in [("2025", "ann"), ("2026", "*")] {
        let sheet = book.add_worksheet().set_name(tab).unwrap();
        sheet.write_row(0, 0, ["name", "choice 1"]).unwrap().write_row(1, 0, [name, "Art"]).unwrap();
    }
    let (files, options) =
        ([("m.xlsx", book.save_to_buffer().unwrap())], Options { seats: Some(1), ..Options::default() });
    read_from("m.xlsx", &files, &options).refuses(&["any of `2025` and `2026`", "m.xlsx:2025"]);
    assert_eq!(read_from("m.xlsx:2025", &files, &options).section("students"), "ann: Art");
    read_from("m.xlsx:2026", &files, &options).refuses(&["m.xlsx, sheet 2026, row 2, column A (name)"]);
}

#[test]
fn open_document_cells_are_read_as_shown() {
    assert_eq!(open("m.ods", ods(ODS_ROWS)).section("students"), r#"007: "R&D"; 1200: "R&D" > Art"#);
}

#[test]
fn small_files_that_unpack_to_large_ones_are_refused() {
    let repeated = r#"<t:table-row t:number-rows-repeated="1000000">
        <t:table-cell t:number-columns-repeated="9999"><x:p>x</x:p></t:table-cell></t:table-row>"#;
    open("m.ods", ods(repeated)).refuses(&["limit of 20000000 filled cells"]);
    let spaces = r#"<t:table-row><t:table-cell><x:p><x:s x:c="4000000000"/></x:p></t:table-cell></t:table-row>"#;
    open("m.ods", ods(spaces)).refuses(&["limit of 256 MiB of text"]);
    let zeros = vec![0; crate::limits::UNPACKED_BYTES as usize + 1];
    open("m.xlsx", zipped(&[("xl/sharedStrings.xml".into(), zeros)]))
        .refuses(&["unpacks to more than the limit of 256 MiB"]);
    open("m.xls", b"\xd0\xcf\x11\xe0\0\0".to_vec()).refuses(&["Excel 97", "save it as .xlsx"]);
}
