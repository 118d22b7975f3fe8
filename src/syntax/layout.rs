//! Lays out instance and policy blocks. Only white space and the `;` between entries change.

use super::policy::{Policy, Step};
use super::script::{Item, parse};
use super::tokens::{Token, tokens};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::source::{Source, Span};
use std::sync::Arc;
use unicode_width::UnicodeWidthStr;

const INDENT: &str = "  ";

/// Lists are aligned after heads up to this wide.
const ALIGNED: usize = 32;

#[derive(Default)]
struct Line {
    depth: usize,
    code: String,
    /// Where an entry's list starts in `code`.
    list: Option<usize>,
    comment: String,
}

#[derive(Default)]
struct Lines {
    done: Vec<Line>,
    open: Line,
    depth: usize,
    /// Line ends in the source since the last token.
    breaks: usize,
}

impl Lines {
    fn end_line(&mut self) {
        if !self.open.code.is_empty() || !self.open.comment.is_empty() {
            self.done.push(std::mem::take(&mut self.open));
        }
    }

    /// One empty line is kept between entries, but none at a block's edge.
    fn begin_line(&mut self, depth: usize, may_follow_gap: bool) {
        self.end_line();
        if self.breaks > 1 && may_follow_gap && self.done.last().is_some_and(|last| !last.code.ends_with('{')) {
            self.done.push(Line::default());
        }
        self.open.depth = depth;
    }

    fn comment(&mut self, text: &str, depth: usize) {
        if self.breaks > 0 {
            self.begin_line(depth, true);
        }
        self.open.comment += if self.open.comment.is_empty() { "" } else { " " };
        self.open.comment += text.trim_end();
        self.breaks = 0;
    }

    fn word(&mut self, text: &str, spaced: bool) {
        let comment = std::mem::take(&mut self.open.comment);
        for (text, spaced) in [(comment.as_str(), true), (text, spaced || !comment.is_empty())] {
            self.open.code += if spaced && !text.is_empty() && !self.open.code.is_empty() { " " } else { "" };
            self.open.code += text;
        }
        self.breaks = 0;
    }

    /// Aligns the lists, and then the comments, of lines that stand together.
    fn finish(mut self) -> String {
        self.end_line();
        for run in self.done.chunk_by_mut(|a, b| a.depth.min(2) == b.depth.min(2) && !b.code.is_empty()) {
            let head = |line: &Line| line.list.filter(|&at| at < line.code.len()).map(|at| line.code[..at].width());
            let widest = run.iter().filter_map(head).filter(|&width| width <= ALIGNED).max().unwrap_or(0);
            for line in run.iter_mut() {
                if let Some((at, width)) = line.list.zip(head(line)) {
                    line.code.insert_str(at, &" ".repeat(widest.saturating_sub(width)));
                }
            }
            let end = |line: &Line| line.depth * INDENT.len() + line.code.width();
            let column = run
                .iter()
                .filter(|line| !line.comment.is_empty() && !line.code.contains('\n'))
                .map(end)
                .max()
                .unwrap_or(0);
            for line in run.iter_mut().filter(|line| !line.comment.is_empty() && !line.code.is_empty()) {
                line.code += &" ".repeat(column.saturating_sub(end(line)) + 2);
            }
        }
        let text = |line: &Line| format!("{}{}{}", INDENT.repeat(line.depth), line.code, line.comment);
        self.done.iter().map(text).collect::<Vec<_>>().join("\n")
    }
}

fn instance(block: &str) -> String {
    let (mut lines, mut last, mut in_priority) = (Lines::default(), "", false);
    // The brackets that are open, and whether the line is that of the budget.
    let (mut brackets, mut in_budget) = (0, false);
    let mut before = Token::Space;
    for (token, text) in tokens(block) {
        // Only an exponent's sign follows a word directly.
        let is_spaced =
            std::mem::replace(&mut before, token) != Token::Word || !last.starts_with(|c: char| c.is_ascii_digit());
        let goes_on =
            brackets > 0 || in_priority && last != "{" || lines.depth == 2 && [">", "=", ",", "or"].contains(&last);
        match (token, text) {
            (Token::Space, _) => lines.breaks += text.matches('\n').count(),
            (Token::Comment, _) => lines.comment(text, lines.depth + usize::from(goes_on && !in_priority)),
            (_, ";") => last = ";",
            _ => {
                let is_commented = lines.open.comment.contains("//");
                let ends_budget = in_budget
                    && last != "budget"
                    && last != "."
                    && token == Token::Word
                    && is_spaced
                    && last != "-"
                    && last != "+";
                in_budget = lines.depth == 1 && (text == "budget" || in_budget && !ends_budget);
                if text == "}" {
                    (lines.depth, in_priority) = (lines.depth - 1, false);
                    lines.begin_line(lines.depth, false);
                } else if ["{", "}", ";"].contains(&last)
                    || is_commented
                    || ends_budget
                    || lines.breaks > 0 && lines.depth == 2
                {
                    lines.begin_line(
                        lines.depth + usize::from(goes_on && !in_priority && ![")", "]"].contains(&text)),
                        !goes_on,
                    );
                }
                let is_tight = [",", ":", ")", "]", "."].contains(&text)
                    || ["(", "[", ".", "-", "+"].contains(&last)
                    || ["-", "+"].contains(&text) && !is_spaced;
                lines.word(text, !is_tight);
                match text {
                    "{" => (lines.depth, in_priority) = (lines.depth + 1, lines.depth == 1 && last == "priority"),
                    "(" | "[" => brackets += 1,
                    ")" | "]" => brackets -= 1,
                    ":" => lines.open.list = Some(lines.open.code.len()),
                    _ => {}
                }
                last = text;
            }
        }
    }
    lines.finish()
}

/// Rhai code on one line gets single spaces. Code on several lines keeps its own layout.
fn tidied(code: &str) -> String {
    let code = code.trim();
    if code.contains('\n') {
        return code.to_owned();
    }
    let all: Vec<_> = tokens(code).collect();
    let is_operator = |index: usize| {
        all.get(index).is_some_and(|&(token, text)| token == Token::Mark && "=!<>+-*/%&|^".contains(text))
    };
    let spaced = |(index, &(token, text)): (usize, &(Token, &str))| match text {
        "," if all.get(index + 1).is_some_and(|next| !")]".contains(next.1)) => ", ".to_owned(),
        "=" if !is_operator(index.wrapping_sub(1))
            && !is_operator(index + 1)
            && all[..index].last().is_none_or(|last| last.1 != ".") =>
        {
            " = ".to_owned()
        }
        _ => if token == Token::Space { " " } else { text }.to_owned(),
    };
    let spaced: String = all.iter().enumerate().map(spaced).collect();
    tokens(&spaced).map(|(token, text)| if token == Token::Space { " " } else { text }).collect()
}

fn policy(policy: &Policy, block: &Span) -> String {
    let (text, mut lines) = (&block.source.text, Lines::default());
    let first = policy.steps.first().map_or(block.range.end, |(_, span)| span.range.start);
    let mut at = block.range.start;
    let ends = tokens(&text[at..first])
        .map(|(token, piece)| (at += piece.len(), (token == Token::Mark && piece == "{").then_some(at)).1);
    let mut from = ends.flatten().last().unwrap_or(first);
    let heading = text[block.range.start..from - 1].trim_end_matches([' ', '\t']);
    let is_commented = tokens(heading).any(|(token, _)| token == Token::Comment);
    lines.word(&if is_commented { heading.to_owned() } else { tidied(heading) }, false);
    lines.word("{", !heading.ends_with('\n') || !is_commented);
    let mut depth = 1;
    for step in policy.steps.iter().map(Some).chain([None]) {
        let gap = &text[from..step.map_or(block.range.end, |(_, span)| span.range.start)];
        for (token, piece) in tokens(gap) {
            match token {
                Token::Comment => lines.comment(piece, depth),
                _ => lines.breaks += piece.matches('\n').count(),
            }
        }
        let is_end = matches!(step, None | Some((Step::End, _)));
        depth -= usize::from(is_end);
        lines.begin_line(depth, !is_end);
        let Some((step, span)) = step else { break };
        let (code, mut end) = (span.text(), span.range.len());
        match step {
            Step::End => lines.word(code, false),
            Step::For { .. } => {
                let heading = &code[..end - 1];
                let is_commented = tokens(heading).any(|(token, _)| token == Token::Comment);
                lines.word(&if is_commented { code.to_owned() } else { format!("{} {{", tidied(heading)) }, false);
                depth += 1;
            }
            _ => {
                end = super::tokens::last_statement(code).end;
                lines.word(&format!("{};", tidied(&code[..end])), false);
            }
        }
        from = span.range.start + end;
    }
    lines.word("}", false);
    lines.finish()
}

/// What must not change: all tokens but white space and `;`, and what the instances mean.
fn substance(source: &Arc<Source>, context: &Context) -> Result<(Vec<String>, Vec<String>)> {
    let markets = parse(source, context)?
        .items
        .into_iter()
        .filter_map(|(item, _)| if let Item::Instance(_, market) = item { Some(market.fingerprint()) } else { None });
    let kept = tokens(&source.text).filter(|&(token, text)| token != Token::Space && text != ";");
    Ok((kept.map(|(_, text)| text.trim_end().replace('\r', "")).collect(), markets.collect()))
}

pub fn format(source: &Arc<Source>, context: &Context) -> Result<String> {
    let (mut out, mut from) = (String::new(), 0);
    for (item, span) in parse(source, context)?.items {
        let doc: usize =
            tokens(span.text()).take_while(|(token, _)| *token != Token::Word).map(|(_, text)| text.len()).sum();
        let block = source.span(span.range.start + doc..span.range.end);
        let laid_out = match &item {
            Item::Instance(..) => instance(block.text()),
            Item::Policy(own) => policy(own, &block),
            _ => continue,
        };
        out += &source.text[from..block.range.start];
        out +=
            &if source.text.contains("\r\n") { laid_out.replace("\r\n", "\n").replace('\n', "\r\n") } else { laid_out };
        from = block.range.end;
    }
    out += &source.text[from..];
    if substance(&Source::new(&source.name, &out), context).ok() != Some(substance(source, context)?) {
        bail!("{} cannot be laid out without changing what it says, and is left as it is", source.name);
    }
    Ok(out)
}
