//! How a sentence speaks of the student whom it is about.

#[derive(Clone, Copy, PartialEq)]
pub enum Voice<'a> {
    You,
    Named(&'a str),
}

impl<'a> Voice<'a> {
    fn pick(self, you: &'a str, named: &'a str) -> &'a str {
        if self == Self::You { you } else { named }
    }

    pub fn who(self) -> &'a str {
        if let Self::Named(name) = self { name } else { "you" }
    }

    pub fn whose(self) -> &'a str {
        self.pick("your", "their")
    }

    /// `you are` or `Ann is`.
    pub fn is(self) -> String {
        format!("{} {}", self.who(), self.pick("are", "is"))
    }

    /// `You tie` or `Ann ties`, to open a sentence.
    pub fn does(self, verb: &str) -> String {
        format!("{} {verb}{}", self.pick("You", self.who()), self.pick("", "s"))
    }
}
