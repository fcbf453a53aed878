//! Row displacement: lays sparse rows over one array so that no two cells meet.

use crate::lists::{CollectVec, List};
use std::collections::HashMap;

/// A column in the high half, and its value in the low half.
pub type Cell = u32;

#[inline(always)]
pub fn column(cell: Cell) -> u16 {
    (cell >> 16) as u16
}

pub struct Comb {
    /// For each row, where its column 0 lies. `None` for an empty row.
    pub offsets: Vec<Option<usize>>,
    pub slots: Vec<Option<Cell>>,
}

impl Comb {
    /// Equal rows share an offset, and no others do. The fullest rows are placed first, each at the
    /// first offset where it fits. The cells of a row must be in order.
    pub fn new(rows: &[&[Cell]]) -> Self {
        let mut first_alike = HashMap::new();
        let twins = rows
            .iter()
            .enumerate()
            .map(|(index, row)| *first_alike.entry(row).or_insert(index))
            .collect_vec();
        let mut order =
            (0..rows.len()).filter(|&it| twins[it] == it && !rows[it].is_empty()).collect_vec();
        order.order_by(|&index| std::cmp::Reverse(rows[index].len()));

        let mut comb = Self { offsets: vec![None; rows.len()], slots: Vec::new() };
        let (mut full, mut taken) = (Bits::default(), Bits::default());
        // A row cannot fit before the last one with the same columns.
        let mut resume = HashMap::new();
        for index in order {
            let columns: Vec<_> = rows[index].iter().map(|&cell| column(cell)).collect();
            let offset =
                first_fit(&columns, resume.get(&columns).copied().unwrap_or(0), &full, &taken);
            comb.slots.resize(
                comb.slots.len().max(offset + columns[columns.len() - 1] as usize + 1),
                None,
            );
            for &cell in rows[index] {
                full.set(offset + column(cell) as usize);
                comb.slots[offset + column(cell) as usize] = Some(cell);
            }
            taken.set(offset);
            comb.offsets[index] = Some(offset);
            resume.insert(columns, offset);
        }
        comb.offsets = twins.into_iter().map(|twin| comb.offsets[twin]).collect_vec();
        comb
    }
}

/// Tries 64 offsets at a time.
fn first_fit(columns: &[u16], mut offset: usize, full: &Bits, taken: &Bits) -> usize {
    loop {
        let (mut blocked, mut index): (u64, usize) = (taken.window(offset), 0);
        while index < columns.len() && blocked != u64::MAX {
            blocked |= full.window(offset + columns[index] as usize);
            index += 1;
        }
        if blocked != u64::MAX {
            return offset + blocked.trailing_ones() as usize;
        }
        offset += 64;
    }
}

/// A set of numbers without an upper bound.
#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    fn set(&mut self, index: usize) {
        if self.0.len() < (index >> 6) + 2 {
            self.0.resize((index >> 6) + 2, 0);
        }
        self.0[index >> 6] |= 1 << (index & 63);
    }

    /// The 64 bits from `index` on. The last word is always empty.
    #[inline(always)]
    fn window(&self, index: usize) -> u64 {
        let (words, word): (&[u64], usize) = (self.0.as_slice(), index >> 6);
        if word + 1 >= words.len() {
            return 0;
        }
        (((words[word + 1] as u128) << 64 | words[word] as u128) >> (index & 63)) as u64
    }
}
