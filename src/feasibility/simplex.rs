//! A dense primal simplex that takes one column at a time.
//!
//! Column generation needs dual prices and a warm start after every new column, and good_lp's
//! pure-Rust solver gives neither. Nothing here is trusted: callers verify in integers.

pub type Column = [(usize, f64)];

const TOLERANCE: f64 = 1e-7;

/// Minimises cost subject to `A x = b` and `x ≥ 0`, starting from the identity basis.
pub struct Simplex {
    rows: usize,
    /// The basis inverse, by column, so that a sparse column picks whole slices.
    inverse: Vec<f64>,
    direction: Vec<f64>,
    /// The caller's label of each row's basic column; at first the row's own index.
    pub basis: Vec<usize>,
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    costs: Vec<f64>,
}

impl Simplex {
    pub fn new(right_side: Vec<f64>) -> Self {
        let rows = right_side.len();
        let mut inverse = vec![0.0; rows * rows];
        (0..rows).for_each(|row| inverse[row * rows + row] = 1.0);
        let zeros = vec![0.0; rows];
        let (direction, duals) = (zeros.clone(), zeros.clone());
        Self { rows, inverse, direction, basis: (0..rows).collect(), values: right_side, duals, costs: zeros }
    }

    /// Takes the cost of each row's basic column.
    pub fn set_costs(&mut self, costs: Vec<f64>) {
        self.costs = costs;
        for (dual, column) in self.duals.iter_mut().zip(self.inverse.chunks(self.rows)) {
            *dual = column.iter().zip(&self.costs).map(|(entry, cost)| entry * cost).sum();
        }
    }

    /// The objective without its negative terms.
    pub fn shortfall(&self) -> f64 {
        self.costs.iter().zip(&self.values).map(|(cost, value)| cost.max(0.0) * value).sum()
    }

    pub fn reduced_cost(&self, column: &Column, cost: f64) -> f64 {
        cost - column.iter().map(|&(row, entry)| self.duals[row] * entry).sum::<f64>()
    }

    /// Brings a column into the basis. False means that rounding errors have taken over.
    pub fn enter(&mut self, label: usize, column: &Column, cost: f64) -> bool {
        self.direction.fill(0.0);
        for &(row, entry) in column {
            let part = &self.inverse[row * self.rows..][..self.rows];
            self.direction.iter_mut().zip(part).for_each(|(sum, inverse)| *sum += entry * inverse);
        }
        // Harris's ratio test: among the rows that nearly bind first, the largest pivot.
        let blocking = || (0..self.rows).filter(|&row| self.direction[row] > TOLERANCE);
        let reach = blocking().map(|row| (self.values[row] + 1e-10) / self.direction[row]).fold(f64::MAX, f64::min);
        let binding = blocking().filter(|&row| self.values[row] / self.direction[row] <= reach);
        let Some(leaving) = binding.max_by(|&a, &b| self.direction[a].total_cmp(&self.direction[b])) else {
            return false;
        };
        let (pivot, reduced) = (self.direction[leaving], self.reduced_cost(column, cost));
        let direction = &self.direction;
        let eliminate = |vector: &mut [f64]| {
            let step = vector[leaving] / pivot;
            if step.abs() > 1e-13 {
                vector.iter_mut().zip(direction).for_each(|(entry, along)| *entry -= step * along);
            }
            vector[leaving] = step;
            step
        };
        eliminate(&mut self.values);
        self.values.iter_mut().for_each(|value| *value = value.max(0.0));
        for (part, dual) in self.inverse.chunks_mut(self.rows).zip(&mut self.duals) {
            *dual += reduced * eliminate(part);
        }
        (self.basis[leaving], self.costs[leaving]) = (label, cost);
        true
    }
}
