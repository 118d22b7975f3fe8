//! A sparse LU factorisation of the basis, with updates in product form.
//!
//! Singleton columns and rows are eliminated first, which covers most of a basis that is nearly a network. The rest
//! follows Markowitz's rule in a simple form: the shortest column, and in it the shortest row with a stable pivot.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A pivot is at least this share of the largest entry in its column.
const PIVOT_THRESHOLD: f64 = 0.1;
/// A basis is singular if a column has no entry above this.
const MIN_PIVOT: f64 = 1e-9;
/// A computed value below this is a rounding error.
pub const ZERO: f64 = 1e-13;

#[derive(Clone, Copy)]
pub struct Entry {
    pub index: usize,
    pub value: f64,
}

/// Sparse vectors, stored one after another.
#[derive(Clone, Default)]
struct Vectors {
    ends: Vec<usize>,
    entries: Vec<Entry>,
}

impl Vectors {
    /// Makes a vector of the entries that were pushed since the last one.
    fn close(&mut self) {
        self.ends.push(self.entries.len());
    }

    fn get(&self, vector: usize) -> &[Entry] {
        let start = if vector == 0 { 0 } else { self.ends[vector - 1] };
        &self.entries[start..self.ends[vector]]
    }
}

/// A row of the basis, and one of its columns by position.
#[derive(Clone, Copy)]
struct Pivot {
    row: usize,
    position: usize,
    value: f64,
}

#[derive(Clone, Default)]
pub struct Factor {
    pivots: Vec<Pivot>,
    /// The columns of L that are not empty, and the pivot row of each.
    lower: Vectors,
    lower_rows: Vec<usize>,
    /// U without its diagonal: its rows in pivot order, and its columns by position.
    upper_rows: Vectors,
    upper_columns: Vectors,
    /// One eta vector for each change of the basis, with the position and value of its pivot.
    etas: Vectors,
    eta_pivots: Vec<Entry>,
}

/// Subtracts a multiple of a sparse vector, and gives the work done.
fn subtract(dense: &mut [f64], multiple: f64, sparse: &[Entry]) -> usize {
    for entry in sparse {
        dense[entry.index] -= multiple * entry.value;
    }
    sparse.len()
}

fn dot(dense: &[f64], sparse: &[Entry]) -> f64 {
    sparse.iter().map(|entry| dense[entry.index] * entry.value).sum()
}

impl Factor {
    pub fn updates(&self) -> usize {
        self.eta_pivots.len()
    }

    pub fn update_size(&self) -> usize {
        self.etas.entries.len()
    }

    /// The number of entries of L and U.
    pub fn size(&self) -> usize {
        self.pivots.len() + self.lower.entries.len() + self.upper_rows.entries.len()
    }

    /// Solves `B x = b`. It takes `b` by row and leaves it zero. It writes `x` by position, and gives the work done.
    pub fn solve(&self, b: &mut [f64], x: &mut [f64]) -> u64 {
        let mut work = self.pivots.len() + self.lower_rows.len();
        for (vector, &row) in self.lower_rows.iter().enumerate() {
            if b[row].abs() > ZERO {
                work += subtract(b, b[row], self.lower.get(vector));
            }
        }
        x.fill(0.0);
        for pivot in self.pivots.iter().rev() {
            let value = std::mem::take(&mut b[pivot.row]);
            if value.abs() > ZERO {
                x[pivot.position] = value / pivot.value;
                work += subtract(b, x[pivot.position], self.upper_columns.get(pivot.position));
            }
        }
        for (vector, pivot) in self.eta_pivots.iter().enumerate() {
            if x[pivot.index].abs() > ZERO {
                x[pivot.index] /= pivot.value;
                work += subtract(x, x[pivot.index], self.etas.get(vector));
            }
        }
        work as u64
    }

    /// Solves `y B = c`. It takes `c` by position and leaves it zero. It writes `y` by row, and gives the work done.
    pub fn solve_transposed(&self, c: &mut [f64], y: &mut [f64]) -> u64 {
        let mut work = self.pivots.len() + self.etas.entries.len() + self.lower.entries.len();
        for (vector, pivot) in self.eta_pivots.iter().enumerate().rev() {
            c[pivot.index] = (c[pivot.index] - dot(c, self.etas.get(vector))) / pivot.value;
        }
        y.fill(0.0);
        for (vector, pivot) in self.pivots.iter().enumerate() {
            let value = std::mem::take(&mut c[pivot.position]);
            if value.abs() > ZERO {
                y[pivot.row] = value / pivot.value;
                work += subtract(c, y[pivot.row], self.upper_rows.get(vector));
            }
        }
        for (vector, &row) in self.lower_rows.iter().enumerate().rev() {
            y[row] -= dot(y, self.lower.get(vector));
        }
        work as u64
    }

    /// Replaces the column at a position by one for which `solve` gave `solved`.
    pub fn update(&mut self, position: usize, solved: &[Entry]) {
        for &entry in solved {
            if entry.index == position { self.eta_pivots.push(entry) } else { self.etas.entries.push(entry) }
        }
        self.etas.close();
    }

    /// Fills `upper_columns` from `upper_rows`.
    fn transpose_upper(&mut self) {
        let mut next = vec![0; self.pivots.len()];
        for entry in &self.upper_rows.entries {
            next[entry.index] += 1;
        }
        let mut start = 0;
        for slot in &mut next {
            start += std::mem::replace(slot, start);
        }
        let mut entries = self.upper_rows.entries.clone();
        for (vector, pivot) in self.pivots.iter().enumerate() {
            for entry in self.upper_rows.get(vector) {
                entries[next[entry.index]] = Entry { index: pivot.row, value: entry.value };
                next[entry.index] += 1;
            }
        }
        self.upper_columns = Vectors { ends: next, entries };
    }
}

/// Gaussian elimination. It keeps its memory from one basis to the next.
#[derive(Default)]
pub struct Elimination {
    /// The part of the basis that is not yet eliminated. A column is empty once it is done.
    columns: Vec<Vec<Entry>>,
    /// The columns that have an entry in each row. Those that are done stay listed.
    rows: Vec<Vec<usize>>,
    row_lengths: Vec<usize>,
    singleton_columns: Vec<usize>,
    singleton_rows: Vec<usize>,
    /// Columns by length. An entry whose length is out of date is put back when it comes up.
    by_length: BinaryHeap<Reverse<(usize, usize)>>,
    /// Where each row stands in the column that is being updated.
    slots: Vec<Option<usize>>,
    pub work: u64,
}

impl Elimination {
    /// Gives nothing if the basis is singular.
    pub fn factorise<'c>(&mut self, basis: impl ExactSizeIterator<Item = &'c [Entry]>) -> Option<Factor> {
        self.load(basis);
        let mut factor = Factor::default();
        for _ in 0..self.columns.len() {
            let pivot = self.choose_pivot().filter(|pivot| pivot.value.abs() > MIN_PIVOT)?;
            self.eliminate(pivot, &mut factor);
        }
        factor.transpose_upper();
        Some(factor)
    }

    fn load<'c>(&mut self, basis: impl ExactSizeIterator<Item = &'c [Entry]>) {
        let size = basis.len();
        self.columns.resize(size, vec![]);
        self.rows.resize(size, vec![]);
        self.slots.resize(size, None);
        self.rows.iter_mut().for_each(Vec::clear);
        for (position, column) in basis.enumerate() {
            self.columns[position].clear();
            self.columns[position].extend_from_slice(column);
            for entry in column {
                self.rows[entry.index].push(position);
            }
        }
        self.row_lengths = self.rows.iter().map(Vec::len).collect();
        self.singleton_columns = (0..size).filter(|&position| self.columns[position].len() == 1).collect();
        self.singleton_rows = (0..size).filter(|&row| self.row_lengths[row] == 1).collect();
        self.by_length.clear();
    }

    fn choose_pivot(&mut self) -> Option<Pivot> {
        while let Some(position) = self.singleton_columns.pop() {
            if let [only] = self.columns[position][..] {
                return Some(Pivot { row: only.index, position, value: only.value });
            }
        }
        while let Some(row) = self.singleton_rows.pop() {
            if self.row_lengths[row] == 1 {
                let position = *self.rows[row].iter().find(|&&position| !self.columns[position].is_empty())?;
                let value = self.columns[position].iter().find(|entry| entry.index == row)?.value;
                return Some(Pivot { row, position, value });
            }
        }
        let position = self.shortest_column()?;
        let column = &self.columns[position];
        let largest = column.iter().map(|entry| entry.value.abs()).fold(0.0, f64::max);
        let stable = column.iter().filter(|entry| entry.value.abs() >= PIVOT_THRESHOLD * largest);
        let entry = stable.min_by_key(|entry| self.row_lengths[entry.index])?;
        Some(Pivot { row: entry.index, position, value: entry.value })
    }

    fn shortest_column(&mut self) -> Option<usize> {
        if self.by_length.is_empty() {
            let left = self.columns.iter().enumerate().filter(|(_, column)| !column.is_empty());
            self.by_length.extend(left.map(|(position, column)| Reverse((column.len(), position))));
        }
        loop {
            let Reverse((listed, position)) = self.by_length.pop()?;
            match self.columns[position].len() {
                0 => {}
                length if length <= listed => return Some(position),
                length => self.by_length.push(Reverse((length, position))),
            }
        }
    }

    fn eliminate(&mut self, pivot: Pivot, factor: &mut Factor) {
        let first = factor.lower.entries.len();
        for entry in self.columns[pivot.position].drain(..).filter(|entry| entry.index != pivot.row) {
            factor.lower.entries.push(Entry { index: entry.index, value: entry.value / pivot.value });
            self.row_lengths[entry.index] -= 1;
            if self.row_lengths[entry.index] == 1 {
                self.singleton_rows.push(entry.index);
            }
        }
        if factor.lower.entries.len() > first {
            factor.lower.close();
            factor.lower_rows.push(pivot.row);
        }
        self.row_lengths[pivot.row] = 0;
        let positions = std::mem::take(&mut self.rows[pivot.row]);
        for &position in &positions {
            let column = &mut self.columns[position];
            let Some(at) = column.iter().position(|entry| entry.index == pivot.row) else { continue };
            let value = column.swap_remove(at).value;
            self.work += at as u64;
            if value.abs() > ZERO {
                factor.upper_rows.entries.push(Entry { index: position, value });
                self.subtract_from(position, value, &factor.lower.entries[first..]);
            }
            if self.columns[position].len() == 1 {
                self.singleton_columns.push(position);
            }
        }
        self.rows[pivot.row] = positions;
        factor.upper_rows.close();
        factor.pivots.push(pivot);
    }

    /// Subtracts a multiple of a column of L from a column that is not yet eliminated.
    fn subtract_from(&mut self, position: usize, multiple: f64, multipliers: &[Entry]) {
        if multipliers.is_empty() {
            return;
        }
        let column = &mut self.columns[position];
        self.work += 2 * (column.len() + multipliers.len()) as u64;
        for (slot, entry) in column.iter().enumerate() {
            self.slots[entry.index] = Some(slot);
        }
        for &Entry { index: row, value } in multipliers {
            if let Some(slot) = self.slots[row] {
                column[slot].value -= multiple * value;
            } else {
                column.push(Entry { index: row, value: -multiple * value });
                self.rows[row].push(position);
                self.row_lengths[row] += 1;
            }
        }
        for entry in column.iter() {
            self.slots[entry.index] = None;
        }
    }
}
