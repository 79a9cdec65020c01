// chapter=3
// Three small machines: a tape language, a stack bytecode, and the Little Man Computer.
function run_tape(program) {
    const jump = [];
    const opens = [];
    let depth = 0;
    let size = 0;
    while (char_at(program, size) !== undefined) {
        jump[size] = 0;
        if (char_at(program, size) === "[") {
            opens[depth] = size;
            depth = depth + 1;
        } else if (char_at(program, size) === "]") {
            depth = depth - 1;
            jump[size] = opens[depth];
            jump[opens[depth]] = size;
        }
        size = size + 1;
    }
    const tape = [0, 0, 0, 0, 0, 0];
    let ptr = 0;
    let pc = 0;
    while (pc < size) {
        const op = char_at(program, pc);
        if (op === "+") {
            tape[ptr] = (tape[ptr] + 1) % 256;
        } else if (op === "-") {
            tape[ptr] = (tape[ptr] + 255) % 256;
        } else if (op === ">") {
            ptr = ptr + 1;
        } else if (op === "<") {
            ptr = ptr - 1;
        } else if (op === "[" ? tape[ptr] === 0 : tape[ptr] !== 0) {
            pc = jump[pc];
        }
        pc = pc + 1;
    }
    return tape[3] + tape[4];
}

const PUSH = 0;
const LOAD = 1;
const STORE = 2;
const ADD = 3;
const MUL = 4;
const REM = 5;
const JNZ = 6;
const stack = [];
let sp = 0;

function push(v) {
    stack[sp] = v;
    sp = sp + 1;
}

function pop() {
    sp = sp - 1;
    return stack[sp];
}

function run_stack(code, vars) {
    let ip = 0;
    while (ip < array_length(code)) {
        const op = code[ip][0];
        const arg = code[ip][1];
        ip = ip + 1;
        if (op === PUSH) { push(arg); }
        else if (op === LOAD) { push(vars[arg]); }
        else if (op === STORE) { vars[arg] = pop(); }
        else if (op === JNZ) { if (pop() !== 0) { ip = arg; } }
        else {
            const b = pop();
            const a = pop();
            push(op === ADD ? a + b : op === MUL ? a * b : a % b);
        }
    }
    return vars[1];
}

function little_man(memory) {
    let acc = 0;
    let counter = 0;
    let running = true;
    while (running) {
        const opcode = math_floor(memory[counter] / 100);
        const address = memory[counter] % 100;
        counter = counter + 1;
        if (opcode === 1) { acc = acc + memory[address]; }
        else if (opcode === 2) { acc = acc - memory[address]; }
        else if (opcode === 3) { memory[address] = acc; }
        else if (opcode === 5) { acc = memory[address]; }
        else if (opcode === 6 || opcode === 7 && acc === 0) { counter = address; }
        else if (opcode === 0) { running = false; }
    }
    return acc;
}

const SQUARES = [[LOAD, 0], [LOAD, 0], [MUL, 0], [LOAD, 1], [ADD, 0], [PUSH, 9973], [REM, 0], [STORE, 1],
                 [LOAD, 0], [PUSH, -1], [ADD, 0], [STORE, 0], [LOAD, 0], [JNZ, 0]];

let output = run_stack(SQUARES, [17000, 0]);
output = output + little_man([512, 111, 312, 511, 213, 311, 708, 600, 512, 0, 0, 47000, 0, 1]);
let prefix = "";
for (let i = 0; i < 220; i = i + 1) {
    prefix = i % 8 === 0 ? "+" : prefix + "+";
    output = output + run_tape(prefix + "[>+++++[>++++++[>+>++<<-]<-]<-]");
}
output;
