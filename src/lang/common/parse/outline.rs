//! The lines, indentation and brackets of a text with a syntax error. The grammars ignore layout, but
//! it shows what the author meant, and so where parsing can go on.

use super::lex::{Lexeme, Role, Tokens};

/// The columns that a tab advances to a multiple of.
const TAB_WIDTH: u32 = 4;

/// For each token, the indentation of its line if it is the first there.
pub fn indentations<T: Lexeme>(tokens: &Tokens<T>) -> Vec<Option<u32>> {
    let advance = |column: u32, c| if c == '\t' { (column / TAB_WIDTH + 1) * TAB_WIDTH } else { column + 1 };
    let indentation = |index: usize| {
        let gap = tokens.gap_before(index);
        let margin = gap.rsplit_once('\n').map(|(_, margin)| margin).or((index == 0).then_some(gap))?;
        Some(margin.chars().take_while(|c| c.is_whitespace()).fold(0, advance))
    };
    (0..tokens.len()).map(indentation).collect()
}

#[derive(Clone, Copy)]
struct Surroundings {
    starts_line: bool,
    /// The indentation of its line. After a bracket from an earlier line has closed, that of this line.
    margin: u32,
    /// The innermost bracket that is open before it.
    enclosing: Option<usize>,
    /// For an opening bracket, its partner.
    closer: Option<usize>,
}

/// The layout of tokens whose brackets are balanced.
pub struct Outline {
    /// One for each token, and one for the end.
    surroundings: Vec<Surroundings>,
}

impl Outline {
    pub fn of<T: Lexeme>(tokens: &Tokens<T>) -> Self {
        let mut surroundings: Vec<Surroundings> = Vec::with_capacity(tokens.len() + 1);
        let (mut enclosing, mut margin) = (None, 0);
        for (index, indentation) in indentations(tokens).into_iter().enumerate() {
            margin = indentation.unwrap_or(margin);
            surroundings.push(Surroundings {
                starts_line: indentation.is_some(),
                margin,
                enclosing,
                closer: None,
            });
            match (tokens.role(index), enclosing) {
                (Role::Opens(_), _) => enclosing = Some(index),
                (Role::Closes, Some(opener)) => {
                    surroundings[opener].closer = Some(index);
                    margin = margin.min(surroundings[opener].margin);
                    enclosing = surroundings[opener].enclosing;
                }
                _ => {}
            }
        }
        surroundings.push(Surroundings { starts_line: true, margin: 0, enclosing: None, closer: None });
        Self { surroundings }
    }

    pub fn starts_line(&self, index: usize) -> bool {
        self.surroundings[index].starts_line
    }

    pub fn margin(&self, index: usize) -> u32 {
        self.surroundings[index].margin
    }

    pub fn enclosing(&self, index: usize) -> Option<usize> {
        self.surroundings[index].enclosing
    }

    /// The token after this one, or after its partner if it opens a bracket.
    pub fn next(&self, index: usize) -> usize {
        self.surroundings[index].closer.unwrap_or(index) + 1
    }

    /// The first token of the line or statement that holds this one, whichever starts later.
    pub fn clause_start<T: Lexeme>(&self, tokens: &Tokens<T>, index: usize) -> usize {
        // A mistake is seldom further back, and the bound keeps one long line from costing its square.
        const MOST_TOKENS: usize = 100;
        let earliest = index.saturating_sub(MOST_TOKENS);
        let is_start = |&at: &usize| self.starts_line(at) || tokens.role(at - 1) == Role::Semicolon;
        (earliest + 1..=index).rev().find(is_start).unwrap_or(earliest)
    }

    /// Where a definition or statement ends that starts at `start` and fails at `failed`: at its `;`, at
    /// a line that is indented by at most `margin`, or where the brackets around it close.
    pub fn end_of_item<T: Lexeme>(
        &self,
        tokens: &Tokens<T>,
        start: usize,
        failed: usize,
        margin: u32,
    ) -> usize {
        let is_deeper = |index| self.starts_line(index) && self.margin(index) > margin;
        let mut index = start;
        loop {
            let is_end = match tokens.role(index) {
                Role::Closes => return index,
                Role::Semicolon => {
                    let next = index + 1;
                    let has_block = tokens.text(next) == "{" && !self.starts_line(next);
                    let is_over = tokens.role(next) != Role::Continues && !is_deeper(next) && !has_block;
                    is_over || tokens.role(next) == Role::Closes
                }
                // A `{` on a line of its own belongs to the line before.
                Role::Opens(_) if tokens.text(index) == "{" => false,
                role => role.can_start() && self.starts_line(index) && !is_deeper(index),
            };
            let reaches = index + usize::from(tokens.role(index) == Role::Semicolon);
            if is_end && reaches >= failed {
                return index;
            }
            index = self.next(index);
        }
    }
}
