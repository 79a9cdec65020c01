//! What a run of a program can be seen to do. Each feature must keep its share of the programs.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    /// The evaluator did not give up.
    Ends,
    Succeeds,
    Fails,
    Prints,
    Catches,
    RecursesDeeply,
    /// It reads a variable that has the name of an outer one.
    Shadows,
    /// It has called one binding at two types.
    Polymorphism,
    /// It builds a value of a data type that has a parameter, at each of two arguments.
    PolymorphicData,
    WideCall,
    WideTailCall,
    ManyCaptures,
    /// It reaches the innermost of some recursive local functions that use the parameters of those around them.
    NestedHelpers,
    /// It gives all its arguments at once to a curried function that was chosen at run time.
    AppliesAtOnce,
    /// It gives them one call at a time, and keeps each result.
    AppliesInStages,
    /// It computes with an integer of so many 64-bit limbs, which is too large for a word of the VM.
    Limbs(u64),
    AppendsToLongText,
    PrependsToLongText,

    // Those of Source §3.
    AssignsParameter,
    AssignsCaptured,
    Breaks,
    Continues,
    /// A closure reads the variable of a `for` after its turn is over.
    ReadsPastCounter,
    /// It writes to an array that two variables hold.
    MutatesAlias,
    MutatesPair,
    PairGrows,
    ArrayBecomesPair,
    // What `===` is given.
    SameArray,
    DistinctArrays,
    SameClosure,
    DistinctClosuresOfOneFunction,
    GathersRest,
    Spreads,
    LibraryCallsBack,

    // What happens inside a loop of Source §3.
    NestsLoops,
    /// A loop has no turn at all.
    SkipsLoop,
    /// It reads an element that is an array.
    ReadsRow,
    /// One turn reads an element twice, with no store to it between.
    RereadsElement,
    RereadsAfterStore,
    CallStoresInLoop,
    /// A function that the loop calls assigns a variable from outside.
    CallAssignsInLoop,
    AppendsInLoop,
    /// It appends to the array whose length the condition reads.
    OutgrowsCondition,
    // What becomes of a variable that held a whole number.
    TurnsFractional,
    TurnsNegativeZero,
    TurnsNan,
    PassesTwoTo(u8),
    // What a `math_` function is given.
    MathOfNan,
    MathOfNegativeZero,
    MathOfNoNumber,
    FailsAtLaterTurn,
    /// It succeeds, though a loop holds code that would fail at any turn.
    SkipsFault,

    // Those of modules.
    /// A frame holds more than so many values.
    FrameOver(usize),
    WideVariant,
    /// It jumps from before a loop into the middle of it.
    JumpsIntoLoop,
    /// It repeats a loop that lies within 19 others.
    LoopsDeeply,
    /// It uses `current` or `sibling`.
    ReachesOwnGroup,
    /// It stores in a position that an open handler keeps.
    StoresBeneathHandler,
    CatchesFromCallee,
    CatchesFromMachine,
    /// Another handler of the same frame stays open.
    CatchesWithinHandler,
    /// The handler's code comes before the instruction that throws.
    CatchesBackward,
}
