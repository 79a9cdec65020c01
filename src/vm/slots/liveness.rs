//! Liveness: splits a function's virtual slots into variables, and finds where each is live.
//!
//! From each read of a slot, a search goes backward along every path until it meets a write. All that it passes is
//! *live*. Writes that reach a common read make one *variable*; other uses of that slot are other variables.
//!
//! ```text
//! 0  enter v0             a                  a is live from 0 to 2, and again at 4
//! 1  unless v0 -> 4       │
//! 2  v1 = v0 * 2          ┴  b
//! 3  jump 5                  │
//! 4  v1 = v0 + 1          ┴  b               both writes of v1 reach the read at 5
//! 5  v1 = f(v1)              ┴  c
//! 6  return v1                  ┴            this v1 is another variable
//! ```

use std::ops::Range;

use super::code::{Point, Slot, SlotInstr, Source};
use crate::syntax::{Index, Table, index_type};

/// How many more jumps the searches may follow.
///
/// Exact liveness is quadratic where thousands of variables are live across thousands of jumps. A slot whose
/// search would pass this budget is *pinned*: it is one variable, which is live in all of its function.
pub struct Effort(usize);

impl Effort {
    const FOR_EACH_INSTRUCTION: usize = 16;

    pub fn new() -> Self {
        Self(1 << 21)
    }
}

pub struct Variables {
    /// Each variable's part of `ranges`, which is empty if nothing reads it.
    parts: Table<Slot, Range<u32>>,
    ranges: Vec<Range<Point>>,
    /// They are live before they are written, so they need a first value.
    pub pinned: Vec<Slot>,
}

impl Variables {
    pub fn count(&self) -> usize {
        self.parts.len()
    }

    pub fn ranges(&self, variable: Slot) -> &[Range<Point>] {
        let Range { start, end } = self.parts[variable];
        &self.ranges[start as usize..end as usize]
    }

    fn add(&mut self, ranges: impl IntoIterator<Item = Range<Point>>) -> Slot {
        let start = self.ranges.len();
        for range in ranges.into_iter().filter(|range| !range.is_empty()) {
            match self.ranges[start..].last_mut() {
                Some(last) if last.end == range.start => last.end = range.end,
                _ => self.ranges.push(range),
            }
        }
        self.parts.push(start as u32..self.ranges.len() as u32)
    }
}

/// Leaves the code with the number of a variable in the place of each slot.
pub fn split_into_variables(code: &mut [SlotInstr], effort: &mut Effort) -> Variables {
    effort.0 += Effort::FOR_EACH_INSTRUCTION * code.len();
    let mut search = Search::new(code);
    let mut variables = Variables { parts: Table::default(), ranges: Vec::new(), pinned: Vec::new() };
    for mentions in mentions(code).chunk_by(|a, b| a.slot == b.slot) {
        if search.run(mentions, effort).is_some() {
            search.add_variables(&mut variables);
            for (mention, &stretch) in mentions.iter().zip(&search.mentioned) {
                mention.rename(code, search.stretches[stretch].variable);
            }
        } else {
            let variable = variables.add([Point::after(0)..Point::during(code.len())]);
            variables.pinned.push(variable);
            for mention in mentions {
                mention.rename(code, variable);
            }
        }
    }
    variables
}

/// One input or output of an instruction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mention {
    slot: Slot,
    /// During the instruction for an input, and after it for an output.
    point: Point,
    index: u32,
}

impl Mention {
    fn is_write(self) -> bool {
        self.point == Point::after(self.point.instruction())
    }

    fn rename(self, code: &mut [SlotInstr], variable: Slot) {
        let instr = &mut code[self.point.instruction()];
        if self.is_write() {
            instr.outputs[self.index as usize] = variable;
        } else {
            instr.inputs[self.index as usize] = Source::Slot(variable);
        }
    }
}

/// By slot, and then in the order of the code.
fn mentions(code: &[SlotInstr]) -> Vec<Mention> {
    let mut mentions = Vec::with_capacity(3 * code.len());
    for (at, instr) in code.iter().enumerate() {
        for (index, input) in (0..).zip(&instr.inputs) {
            mentions.extend(input.slot().map(|slot| Mention { slot, point: Point::during(at), index }));
        }
        for (index, &slot) in (0..).zip(&instr.outputs) {
            mentions.push(Mention { slot, point: Point::after(at), index });
        }
    }
    mentions
        .sort_unstable_by_key(|mention| u64::from(mention.slot.0) << u32::BITS | u64::from(mention.point.0));
    mentions
}

index_type! {
    BlockId;
    StretchId;
}

/// Code that is entered only at its start.
struct Block {
    start: Point,
    /// The points from which control comes here. That of a plain jump includes the one after it, where nothing
    /// happens, so that a range need not break there.
    predecessors: Vec<Range<Point>>,
    /// The last slot that was found to be live at its start, and that slot's stretch.
    entered: Option<(Slot, StretchId)>,
}

/// A part of a block in which a slot is live. It starts at a write, or with the block.
#[derive(Clone)]
struct Stretch {
    range: Range<Point>,
    /// Another stretch of the same variable, or itself: a union-find forest.
    parent: StretchId,
    variable: Slot,
}

struct Search {
    blocks: Table<BlockId, Block>,
    /// For each instruction.
    block_of: Vec<BlockId>,
    // The rest is about one slot.
    slot: Slot,
    /// Those that start at a write come first, in the order of the code.
    stretches: Table<StretchId, Stretch>,
    writes: usize,
    /// The stretch of each mention.
    mentioned: Vec<StretchId>,
}

impl Search {
    fn new(code: &[SlotInstr]) -> Self {
        let mut is_target = vec![false; code.len()];
        for target in code.iter().flat_map(SlotInstr::targets) {
            is_target[target.index()] = true;
        }
        let mut blocks: Table<BlockId, Block> = Table::default();
        let mut block_of = Vec::with_capacity(code.len());
        for (at, is_target) in is_target.into_iter().enumerate() {
            if at == 0 || is_target {
                let above = at.checked_sub(1).filter(|&above| code[above].action.falls_through());
                let predecessors =
                    above.map(|above| Point::after(above)..Point::during(at)).into_iter().collect();
                blocks.push(Block { start: Point::during(at), predecessors, entered: None });
            }
            block_of.push(BlockId::new(blocks.len() - 1));
        }
        for (at, instr) in code.iter().enumerate() {
            let end = if instr.action.falls_through() { Point::after(at) } else { Point::during(at + 1) };
            for target in instr.targets() {
                blocks[block_of[target.index()]].predecessors.push(Point::during(at)..end);
            }
        }
        Self {
            blocks,
            block_of,
            slot: Slot(0),
            stretches: Table::default(),
            writes: 0,
            mentioned: Vec::new(),
        }
    }

    /// Finds the stretches of one slot, unless that takes too much effort.
    fn run(&mut self, mentions: &[Mention], effort: &mut Effort) -> Option<()> {
        self.slot = mentions[0].slot;
        self.stretches.clear();
        for write in mentions.iter().filter(|mention| mention.is_write()) {
            self.start_stretch(write.point);
        }
        self.writes = self.stretches.len();
        self.mentioned.clear();
        for mention in mentions {
            let stretch = self.extend(mention.point, mention.point);
            self.mentioned.push(stretch);
        }

        // Each further stretch starts a block, so the slot is live wherever that block is entered from.
        let mut next = StretchId::new(self.writes);
        while let Some(stretch) = self.stretches.get(next) {
            let block = self.block_of[stretch.range.start.instruction()];
            effort.0 = effort.0.checked_sub(self.blocks[block].predecessors.len())?;
            for index in 0..self.blocks[block].predecessors.len() {
                let Range { start, end } = self.blocks[block].predecessors[index];
                let earlier = self.extend(start, end);
                let root = self.root(earlier);
                self.stretches[root].parent = self.root(next);
            }
            next.0 += 1;
        }
        Some(())
    }

    fn start_stretch(&mut self, start: Point) -> StretchId {
        let parent = StretchId::new(self.stretches.len());
        self.stretches.push(Stretch { range: start..start, parent, variable: Slot(0) })
    }

    /// Finds or starts the stretch that has the slot's value at `point`, and makes it last until `end`.
    fn extend(&mut self, point: Point, end: Point) -> StretchId {
        let block = self.block_of[point.instruction()];
        let Block { start, entered, .. } = self.blocks[block];
        let writes = &self.stretches.rows()[..self.writes];
        let last_write = writes.partition_point(|write| write.range.start <= point).checked_sub(1);
        let stretch = match (last_write, entered) {
            (Some(write), _) if writes[write].range.start > start => StretchId::new(write),
            (_, Some((slot, stretch))) if slot == self.slot => stretch,
            _ => {
                let stretch = self.start_stretch(start);
                self.blocks[block].entered = Some((self.slot, stretch));
                stretch
            }
        };
        let range = &mut self.stretches[stretch].range;
        range.end = range.end.max(end);
        stretch
    }

    fn root(&mut self, mut stretch: StretchId) -> StretchId {
        while self.stretches[stretch].parent != stretch {
            let grandparent = self.stretches[self.stretches[stretch].parent].parent;
            self.stretches[stretch].parent = grandparent;
            stretch = grandparent;
        }
        stretch
    }

    /// Makes a variable of each tree of stretches.
    fn add_variables(&mut self, variables: &mut Variables) {
        let all = (0..self.stretches.len()).map(StretchId::new);
        let mut sorted: Vec<_> = all.map(|id| (self.root(id), self.stretches[id].range.start, id)).collect();
        sorted.sort_unstable();
        for tree in sorted.chunk_by(|a, b| a.0 == b.0) {
            let variable = variables.add(tree.iter().map(|&(.., id)| self.stretches[id].range.clone()));
            for &(.., id) in tree {
                self.stretches[id].variable = variable;
            }
        }
    }
}
