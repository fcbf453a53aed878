//! Runs the pattern of an opener, for what an automaton does not tell: the text of its group, and where it
//! matches again inside a nested comment.
//!
//! This is Pike's simulation of all paths at once, so it takes linear time.

use super::lexicon::{Address, Instruction};
use crate::text::span::Span;
use alloc::vec::Vec;

#[derive(Clone, Copy)]
struct Thread {
    address: Address,
    group: Span,
}

pub struct Matcher<'a> {
    program: &'a [Instruction],
    /// The paths that are still alive, the preferred ones first. Each stands at a `Byte` or a `Match`.
    threads: Vec<Thread>,
    /// For each instruction, the last round in which a thread has reached it.
    rounds: Vec<usize>,
    round: usize,
    /// How many bytes have been read.
    offset: usize,
    /// These two are kept only for their memory.
    previous: Vec<Thread>,
    pending: Vec<Thread>,
}

impl<'a> Matcher<'a> {
    pub fn new(program: &'a [Instruction]) -> Self {
        Self {
            program,
            threads: Vec::new(),
            rounds: alloc::vec![0; program.len()],
            round: 1,
            offset: 0,
            previous: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// The text of the first group, given that the pattern matches all of `opener`.
    pub fn group(mut self, opener: &[u8]) -> &[u8] {
        self.start();
        for &byte in opener {
            self.read(byte);
        }
        self.matched().map_or(&[], |thread| &opener[thread.group.range()])
    }

    /// Reads a byte, and returns whether a match ends with it that started since the last [`Self::clear`].
    pub fn finds(&mut self, byte: u8) -> bool {
        self.start();
        self.read(byte);
        self.matched().is_some()
    }

    pub fn clear(&mut self) {
        self.threads.clear();
        self.round += 1;
    }

    fn matched(&self) -> Option<&Thread> {
        let is_match =
            |it: &&Thread| matches!(self.program[it.address as usize], Instruction::Match);
        self.threads.iter().find(is_match)
    }

    fn start(&mut self) {
        self.add(Thread { address: (self.program.len() - 1) as Address, group: Span::default() });
    }

    fn read(&mut self, byte: u8) {
        core::mem::swap(&mut self.threads, &mut self.previous);
        self.clear();
        self.offset += 1;
        for index in 0..self.previous.len() {
            let thread = self.previous[index];
            if let Instruction::Byte(low, high, address) = self.program[thread.address as usize]
                && (low..=high).contains(&byte)
            {
                self.add(Thread { address, ..thread });
            }
        }
    }

    /// Follows `thread` to the instructions that read a byte or match.
    fn add(&mut self, thread: Thread) {
        self.pending.push(thread);
        while let Some(Thread { address, group }) = self.pending.pop() {
            if core::mem::replace(&mut self.rounds[address as usize], self.round) == self.round {
                continue;
            }
            match self.program[address as usize] {
                Instruction::Byte(..) | Instruction::Match => {
                    self.threads.push(Thread { address, group })
                }
                Instruction::Fork(first, second) => {
                    self.pending.extend([second, first].map(|address| Thread { address, group }));
                }
                Instruction::GroupStart(address) => {
                    self.pending.push(Thread { address, group: Span::empty_at(self.offset) });
                }
                Instruction::GroupEnd(address) => {
                    self.pending
                        .push(Thread { address, group: Span { end: self.offset, ..group } });
                }
            }
        }
    }
}
