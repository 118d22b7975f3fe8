//! `spr fmt`.

use crate::folder::{Dice, Folder, files_in};

#[test]
fn our_own_files_are_laid_out() {
    let folder = Folder::new();
    for path in ["scripts", "stdlib", "stdlib/markets"].iter().flat_map(|name| files_in(name, "spr")) {
        let text = std::fs::read_to_string(&path).unwrap();
        folder.write("own.spr", &text).spr("fmt own.spr").with_status(0);
        assert_eq!(folder.read("own.spr"), text);
    }
}

#[test]
fn comments_survive_wherever_they_stand_and_a_second_pass_changes_nothing() {
    // `~` may be a line end, and `_` may not.
    let template = "instance~m~{~students~{~a_,~b_:_p_>~q_=~r_;~c_:_none~}~projects~{~p_(~seats~1~,~max_students~2~)_:_a_>~*_;~q_,~r~}~\
        resources~{~t_*_2_:_1_for_p_or~2_for_q_,~r~}~priority~{~a_>~*~}~}~\
        policy~x~(~k~=~1~)~{~sample~0.5~as~g~;~match~g~by~sd~;~let~z~=~[~k~]~;~ensure~feasible~,~fair~among~g~;~}";
    let (folder, mut dice) = (Folder::new(), Dice::new(8));
    for _ in 0..60 {
        let mut fill = |c: char| match c {
            '~' => dice
                .pick(&[" ", " ", " ", "\n", "\n\n\n", " // note\n", " /* note */ ", "\n/* note */\n", "\t"])
                .to_owned(),
            '_' => dice.pick(&[" ", " ", "  ", " /* note */ "]).to_owned(),
            c => c.to_string(),
        };
        let text = template
            .replace("max_students", "max·students")
            .chars()
            .map(&mut fill)
            .collect::<String>()
            .replace('·', "_");
        let ended = folder.write("m.spr", &text).spr("fmt m.spr");
        assert_eq!(ended.status, 0, "{text}\n{}", ended.stderr);
        let once = folder.read("m.spr");
        assert_eq!(once.matches("note").count(), text.matches("note").count());
        folder.spr("fmt m.spr");
        assert_eq!(folder.read("m.spr"), once, "{text}");
    }
}
