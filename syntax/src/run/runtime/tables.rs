//! The grammar as a recursive transition network, and the lookahead that picks an arm of a choice.

use super::tree::Token;

/// An index or a kind that is not there.
pub const NONE: u32 = u32::MAX;

/// Lookahead may read this many tokens for each one of the input. Past that it would be quadratic, so it gives up.
const LOOKAHEAD_PER_TOKEN: usize = 1_000;

/// What a state does with its value, before it goes on to its next state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Reads a token of this kind.
    Token,
    /// Tests for the end of the input.
    AtEnd,
    /// Makes the call with this index.
    Call,
    /// Gives this field to the last token.
    LabelToken,
    /// Gives this field to the last node.
    LabelNode,
    /// Makes a node of this kind from all that the function has read.
    Close,
    /// Makes the choice with this index. Its next state is the arm with the shortest way out.
    Choice,
    /// Ends the function, if the next token is in this set.
    Return,
    /// In a lookahead automaton: moves past a token in this set, or else tries the state after this one.
    Peek,
    /// In a lookahead automaton: moves past the next unmatched bracket of this kind.
    Jump,
    /// In a lookahead automaton: rules out this many arms, and ends.
    Take,
}

#[derive(Clone, Copy, Debug)]
pub struct State(pub Op, pub u32, pub u32);

/// The function's first state, the binding power, and the phrase that names its rule in a message, if any.
#[derive(Clone, Copy, Debug)]
pub struct Call(pub u32, pub u32, pub u32);

/// The first arm, the number of arms, and the first state of the lookahead automaton, if any.
#[derive(Clone, Copy, Debug)]
pub struct Choice(pub u32, pub u32, pub u32);

/// The set of next tokens, the highest binding power, and the first state.
#[derive(Clone, Copy, Debug)]
pub struct Arm(pub u32, pub u32, pub u32);

#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    pub states: &'a [State],
    pub calls: &'a [Call],
    pub choices: &'a [Choice],
    pub arms: &'a [Arm],
    /// Sets of tokens as bits. A set is the index of its first word.
    pub sets: &'a [u32],
    /// The kind of the end marker. The other tokens come before it, and the one after it is in no set.
    pub end: u32,
    /// For each kind of token, the bracket that it closes, if any.
    pub openers: &'a [u32],
    /// The kinds of token in the order in which recovery tries to insert them.
    pub repair_order: &'a [u32],
    /// How messages name each kind of token, and then some of the rules.
    pub phrases: &'a [&'a str],
}

impl Tables<'_> {
    #[inline]
    pub fn has(&self, set: u32, kind: u32) -> bool {
        self.sets[(set + kind / 32) as usize] >> (kind % 32) & 1 == 1
    }

    #[inline]
    pub fn arms_of(&self, choice: u32) -> &[Arm] {
        let Choice(first, count, _) = self.choices[choice as usize];
        &self.arms[first as usize..(first + count) as usize]
    }

    /// The first arm of a choice that lookahead does not rule out, or `NONE`. `looked` counts the tokens read ahead.
    #[inline]
    pub fn predict(&self, choice: u32, power: u32, tokens: &[Token], at: usize, looked: &mut usize) -> u32 {
        let automaton = self.choices[choice as usize].2;
        let first = if automaton == NONE { 0 } else { self.look_ahead(automaton, tokens, at, looked) };
        let arms = self.arms_of(choice);
        for index in first..arms.len() as u32 {
            let Arm(set, most_power, _) = arms[index as usize];
            if power <= most_power && self.has(set, tokens[at].kind) {
                return index;
            }
        }
        NONE
    }

    fn look_ahead(&self, mut state: u32, tokens: &[Token], first: usize, looked: &mut usize) -> u32 {
        let mut at = first;
        loop {
            let State(op, value, next) = self.states[state as usize];
            match op {
                Op::Peek if !self.has(value, tokens[at].kind) => {
                    state += 1;
                    continue;
                }
                Op::Peek => at += 1,
                Op::Jump => {
                    let (opener, mut depth) = (self.openers[value as usize], 1);
                    while depth > 0 {
                        let kind = tokens[at].kind;
                        if kind == self.end {
                            return NONE;
                        }
                        depth += (kind == opener) as i32 - (kind == value) as i32;
                        at += 1;
                    }
                }
                _ => {
                    *looked += at - first;
                    return if *looked / LOOKAHEAD_PER_TOKEN > tokens.len() { NONE } else { value };
                }
            }
            state = next;
        }
    }
}
