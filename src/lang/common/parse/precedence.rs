//! Groups operands and operators.

use smallvec::SmallVec;

/// How tightly an operator binds, and to which side equals group.
#[derive(Clone, Copy)]
pub enum Binds {
    Left(u8),
    Right(u8),
}

/// Groups `first op operand op operand …` by precedence, without recursion.
pub fn by_precedence<E, O: Copy>(
    first: E,
    rest: Vec<(O, E)>,
    binds: impl Fn(O) -> Binds,
    join: impl Fn(E, O, E) -> E,
) -> E {
    let mut waiting: SmallVec<[(E, O); 4]> = SmallVec::new();
    let mut current = first;
    for (operator, operand) in rest {
        let (Binds::Left(next) | Binds::Right(next)) = binds(operator);
        while let Some((left, earlier)) = waiting.pop() {
            if matches!(binds(earlier), Binds::Left(level) if level < next)
                || matches!(binds(earlier), Binds::Right(level) if level <= next)
            {
                waiting.push((left, earlier));
                break;
            }
            current = join(left, earlier, current);
        }
        waiting.push((current, operator));
        current = operand;
    }
    waiting.into_iter().rfold(current, |right, (left, operator)| join(left, operator, right))
}
