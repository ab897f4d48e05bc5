//! Earley's algorithm over the network, for input that recursive descent could not finish.
//!
//! It reads one token at a time, and can go back to any earlier one, which is how recovery tries a repair. Of two
//! derivations of an item it keeps the one whose first differing choice is the earlier arm. So its tree is the one
//! that a backtracking parser would find first, in polynomial time.

use super::tables::{Arm, Call, NONE, Op, State, Tables};
use super::tree::Nodes;

/// The work that an input may take: this much, and so much more for each token. Only extreme ambiguity needs more.
const BASE_WORK: usize = 20_000_000;
const WORK_PER_TOKEN: usize = 500;

/// A state in one call of a function.
#[derive(Clone, Copy)]
struct Item {
    state: u32,
    /// `NONE` once a better derivation has taken its place.
    frame: u32,
    /// The item before it in the same call.
    previous: u32,
    /// What led here from that: the arm of a choice, or the item that returned from a call.
    via: u32,
    /// The item of this frame that was added before it, at the same token.
    sibling: u32,
}

/// A call of a function at one token, which all its callers share.
#[derive(Clone, Copy)]
struct Frame {
    call: u32,
    first_caller: u32,
    last_caller: u32,
    latest_item: u32,
}

#[derive(Clone, Copy)]
struct Caller {
    item: u32,
    frame: u32,
    next: u32,
}

/// The sizes of the chart before a token was read.
#[derive(Clone, Copy, Default)]
struct Column {
    items: usize,
    frames: usize,
    callers: usize,
    work: usize,
}

pub struct Chart<'a> {
    tables: Tables<'a>,
    items: Vec<Item>,
    frames: Vec<Frame>,
    callers: Vec<Caller>,
    /// One for the start, and one for each token that has been read.
    columns: Vec<Column>,
    /// For each call, its latest frame.
    latest_frames: Vec<u32>,
    /// The column that is being filled, and its token.
    column: Column,
    lookahead: u32,
    work: usize,
    pub is_exhausted: bool,
}

impl<'a> Chart<'a> {
    pub fn new(tables: Tables<'a>, start: u32) -> Chart<'a> {
        Chart {
            tables,
            items: vec![Item { state: start, frame: 0, previous: 0, via: 0, sibling: NONE }],
            frames: vec![Frame { call: NONE, first_caller: NONE, last_caller: NONE, latest_item: NONE }],
            callers: Vec::new(),
            columns: vec![Column::default()],
            latest_frames: vec![NONE; tables.calls.len()],
            column: Column::default(),
            lookahead: NONE,
            work: 0,
            is_exhausted: false,
        }
    }

    /// Forgets all but the first `count` tokens.
    pub fn rewind(&mut self, count: usize) {
        if let Some(&column) = self.columns.get(count + 1) {
            self.items.truncate(column.items);
            self.frames.truncate(column.frames);
            self.callers.truncate(column.callers);
            self.work = column.work;
            self.columns.truncate(count + 1);
        }
    }

    /// Reads a token, if some sentence has it here. The end marker is read only after a whole sentence.
    pub fn read(&mut self, kind: u32) -> bool {
        let count = self.columns.len() - 1;
        let most_work = BASE_WORK + WORK_PER_TOKEN * count;
        self.column =
            Column { items: self.items.len(), frames: self.frames.len(), callers: self.callers.len(), work: self.work };
        self.lookahead = kind;
        self.columns.push(self.column);
        for index in self.columns[count].items..self.column.items {
            if self.is_token(index) {
                let item = self.items[index];
                self.add(self.tables.states[item.state as usize].2, item.frame, index as u32, 0);
            }
        }
        let (mut index, mut is_read) = (self.column.items, false);
        while index < self.items.len() && self.work <= most_work {
            is_read |= self.process(index as u32);
            index += 1;
        }
        if self.work > most_work {
            self.is_exhausted = true;
            is_read = false;
        }
        if !is_read {
            self.rewind(count);
        }
        is_read
    }

    fn is_token(&self, index: usize) -> bool {
        let item = self.items[index];
        item.frame != NONE && self.tables.states[item.state as usize].0 == Op::Token
    }

    /// Returns whether the item reads the token.
    fn process(&mut self, index: u32) -> bool {
        let (tables, item) = (self.tables, self.items[index as usize]);
        if item.frame == NONE {
            return false;
        }
        let State(op, value, next) = tables.states[item.state as usize];
        match op {
            Op::Token => return true,
            Op::Choice => {
                for (number, &arm) in tables.arms_of(value).iter().enumerate() {
                    if self.applies(arm, item.frame) {
                        self.add(arm.2, item.frame, index, number as u32);
                    }
                }
            }
            Op::Call => self.call(value, index),
            Op::Return => {
                let mut link = self.frames[item.frame as usize].first_caller;
                while link != NONE {
                    let caller = self.callers[link as usize];
                    self.resume(caller.item, index);
                    link = caller.next;
                }
            }
            _ => self.add(next, item.frame, index, 0),
        }
        false
    }

    fn applies(&self, Arm(set, most_power, _): Arm, frame: u32) -> bool {
        self.tables.has(set, self.lookahead)
            && self.tables.calls[self.frames[frame as usize].call as usize].1 <= most_power
    }

    fn call(&mut self, call: u32, item: u32) {
        let link = self.callers.len() as u32;
        self.callers.push(Caller { item, frame: self.items[item as usize].frame, next: NONE });
        let known = self.latest_frames[call as usize] as usize;
        if known < self.column.frames || known >= self.frames.len() || self.frames[known].call != call {
            let frame = self.frames.len() as u32;
            self.latest_frames[call as usize] = frame;
            self.frames.push(Frame { call, first_caller: link, last_caller: link, latest_item: NONE });
            return self.add(self.tables.calls[call as usize].0, frame, 0, 0);
        }
        self.callers[self.frames[known].last_caller as usize].next = link;
        self.frames[known].last_caller = link;
        // The function may have returned already, having read nothing.
        let mut other = self.latest_item(known as u32);
        while other != NONE {
            let Item { state, frame, sibling, .. } = self.items[other as usize];
            if other < item && frame != NONE && self.tables.states[state as usize].0 == Op::Return {
                self.resume(item, other);
            }
            other = sibling;
        }
    }

    fn resume(&mut self, caller: u32, returned: u32) {
        let Item { state, frame, .. } = self.items[caller as usize];
        if frame != NONE {
            self.add(self.tables.states[state as usize].2, frame, caller, returned);
        }
    }

    /// The last item of a frame in this column. What the frame has noted may be left from a column that was rewound.
    fn latest_item(&self, frame: u32) -> u32 {
        let latest = self.frames[frame as usize].latest_item;
        let is_current = (self.column.items..self.items.len()).contains(&(latest as usize));
        if is_current && self.items[latest as usize].frame == frame { latest } else { NONE }
    }

    /// Adds an item, unless the next token rules it out or the chart has a better one. A choice that the token decides
    /// needs no item of its own.
    fn add(&mut self, mut state: u32, frame: u32, previous: u32, via: u32) {
        let tables = self.tables;
        self.work += 1;
        loop {
            let State(op, value, next) = tables.states[state as usize];
            match op {
                Op::Token if value != self.lookahead => return,
                Op::Return if !tables.has(value, self.lookahead) => return,
                Op::AtEnd if self.lookahead != tables.end => return,
                Op::AtEnd => state = next,
                Op::Choice => {
                    let mut arms = tables.arms_of(value).iter().filter(|&&arm| self.applies(arm, frame));
                    match (arms.next(), arms.next()) {
                        (None, _) => return,
                        (Some(only), None) => state = only.2,
                        _ => break,
                    }
                }
                _ => break,
            }
        }
        let item = Item { state, frame, previous, via, sibling: self.latest_item(frame) };
        let mut other = item.sibling;
        while other != NONE && self.items[other as usize].state != state {
            other = self.items[other as usize].sibling;
        }
        if other != NONE {
            if !self.is_better(item, self.items[other as usize]) {
                return;
            }
            self.items[other as usize].frame = NONE;
        }
        self.frames[frame as usize].latest_item = self.items.len() as u32;
        self.items.push(item);
    }

    /// Goes back to where the two derivations part. If that is a call, they part inside it.
    fn is_better(&mut self, mut one: Item, mut other: Item) -> bool {
        loop {
            self.work += 1;
            if one.previous > other.previous {
                one = self.items[one.previous as usize];
            } else if one.previous < other.previous {
                other = self.items[other.previous as usize];
            } else if one.via != other.via && self.op_of(one.previous) == Op::Call {
                one = self.items[one.via as usize];
                other = self.items[other.via as usize];
            } else {
                return one.via < other.via;
            }
        }
    }

    fn op_of(&self, item: u32) -> Op {
        self.tables.states[self.items[item as usize].state as usize].0
    }

    /// The first item that read the last token.
    fn reader(&self) -> usize {
        let first = self.columns[self.columns.len() - 1].items;
        (first..self.items.len()).find(|&index| self.is_token(index)).unwrap_or(0)
    }

    /// The phrase for the outermost rule that the last token starts, or else for the token.
    pub fn phrase_of_last_token(&self) -> u32 {
        let (mut phrase, mut frame) = (self.lookahead, self.items[self.reader()].frame);
        while frame as usize >= self.column.frames {
            let Frame { call, first_caller, .. } = self.frames[frame as usize];
            let Call(_, _, own) = self.tables.calls[call as usize];
            if own != NONE {
                phrase = own;
            }
            frame = self.callers[first_caller as usize].frame;
        }
        phrase
    }

    /// The first tokens, at most `most`, of a short way to end the sentence.
    pub fn completion(&self, most: usize) -> Vec<u32> {
        // A rule that reads nothing can still have a huge tree.
        const STATES_PER_TOKEN: usize = 1_000;
        let item = self.items[self.reader()];
        let (mut state, mut frame) = (self.tables.states[item.state as usize].2, item.frame);
        let (mut tokens, mut stack) = (Vec::new(), Vec::new());
        for _ in 0..most.saturating_mul(STATES_PER_TOKEN) {
            let State(op, value, next) = self.tables.states[state as usize];
            state = next;
            match op {
                Op::Token if value == self.tables.end || tokens.len() == most => break,
                Op::Token => tokens.push(value),
                Op::Call => {
                    stack.push(next);
                    state = self.tables.calls[value as usize].0;
                }
                Op::Return => {
                    state = stack.pop().unwrap_or_else(|| {
                        let caller = self.callers[self.frames[frame as usize].first_caller as usize];
                        frame = caller.frame;
                        self.tables.states[self.items[caller.item as usize].state as usize].2
                    });
                }
                _ => {}
            }
        }
        tokens
    }

    /// The nodes of the best derivation, once the end marker has been read.
    pub fn nodes(&self) -> Nodes {
        let (mut path, mut callers) = (Vec::new(), Vec::new());
        let mut index = self.reader() as u32;
        loop {
            let item = self.items[index as usize];
            path.push(item.state);
            index = item.previous;
            if index != 0 && self.op_of(index) == Op::Call {
                callers.push(index);
                index = item.via;
            } else if index == 0 {
                let Some(caller) = callers.pop() else { break };
                index = caller;
            }
        }
        let (mut nodes, mut marks, mut at) = (Nodes::with_capacity(0), Vec::new(), 0);
        for &state in path.iter().rev() {
            let State(op, value, _) = self.tables.states[state as usize];
            match op {
                Op::Token => at += 1,
                Op::Call => marks.push(nodes.mark(at)),
                Op::Return => _ = marks.pop(),
                Op::Close => nodes.close(marks[marks.len() - 1], value, at),
                Op::LabelNode => nodes.label_node(value),
                Op::LabelToken => nodes.label_token(value, at),
                _ => {}
            }
        }
        nodes
    }
}
