//! Text as a flat run of tokens. It never fails, so it serves for half-typed lines too.

use super::{Grammar, Rule, lists};
use crate::source::Span;
use pest::Parser;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    Word,
    /// A string or character, closed or not.
    Text,
    Comment,
    /// White space, line ends included.
    Space,
    Mark,
}

pub fn tokens(mut rest: &str) -> impl Iterator<Item = (Token, &str)> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let run = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let literal = || Some(Grammar::parse(Rule::text, rest).ok()?.as_str().len());
        let (token, length) = match (lists::comment_length(rest), "\"'`#".contains(first).then(literal).flatten()) {
            (Some(length), _) => (Token::Comment, length),
            (_, Some(length)) => (Token::Text, length),
            _ if first.is_whitespace() => (Token::Space, run(char::is_whitespace)),
            _ if unicode_ident::is_xid_continue(first) => (Token::Word, run(unicode_ident::is_xid_continue)),
            _ => (Token::Mark, first.len_utf8()),
        };
        let text;
        (text, rest) = rest.split_at(length);
        Some((token, text))
    })
}

/// Where the last statement of Rhai code is, with its `;` and without comments around it.
pub fn last_statement(code: &str) -> Range<usize> {
    let (mut range, mut at, mut depth, mut last) = (0..0, 0, 0, ";");
    for (token, text) in tokens(code) {
        at += text.len();
        if matches!(token, Token::Space | Token::Comment) {
            continue;
        }
        let follows_block = last == "}" && token != Token::Mark && !["else", "catch", "until", "in"].contains(&text);
        if depth == 0 && (last == ";" || follows_block) {
            range.start = at - text.len();
        }
        depth += i32::from(["(", "[", "{"].contains(&text)) - i32::from([")", "]", "}"].contains(&text));
        (range.end, last) = (at, text);
    }
    range
}

/// The `x` of each chain such as `x.items.map(|i| x.other)`, in which a closure uses the chain's own root.
pub fn self_capturing_chains(code: &Span) -> Vec<Span> {
    let mut at = code.range.start;
    let placed = tokens(code.text()).map(|(token, text)| (token, text, (at, at += text.len()).0));
    let all: Vec<_> = placed.filter(|(token, ..)| !matches!(token, Token::Space | Token::Comment)).collect();
    let is_root = |&index: &usize| {
        let (mut depth, mut in_closure) = (0, false);
        for pair in all[index..].windows(2) {
            match pair[1].1 {
                "{" if depth == 0 => break,
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth > 0 => depth -= 1,
                text if depth == 0 && text != "." && pair[0].1 != "." => break,
                "|" => in_closure = true,
                text if in_closure && text == all[index].1 => return true,
                _ => {}
            }
        }
        false
    };
    let starts_chain = |&index: &usize| {
        all[index].0 == Token::Word && all[index + 1].1 == "." && (index == 0 || all[index - 1].1 != ".")
    };
    (0..all.len().saturating_sub(1))
        .filter(starts_chain)
        .filter(is_root)
        .map(|index| code.source.token_at(all[index].2))
        .collect()
}
