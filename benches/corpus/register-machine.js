// chapter=3
// A register machine is assembled into functions, and runs a doubly recursive computation.
function lookup(key, entries) {
    return is_null(entries)
           ? error(key, "no such entry")
           : head(head(entries)) === key ? tail(head(entries)) : lookup(key, tail(entries));
}

function make_register() {
    let contents = undefined;
    return message => message === "get"
                      ? contents
                      : message === "set"
                      ? value => { contents = value; }
                      : error(message, "a register cannot");
}

function make_stack() {
    let items = null;
    let depth = 0;
    let deepest = 0;
    let pushes = 0;
    function push(item) {
        items = pair(item, items);
        depth = depth + 1;
        pushes = pushes + 1;
        deepest = math_max(deepest, depth);
    }
    function pop() {
        const top = head(items);
        items = tail(items);
        depth = depth - 1;
        return top;
    }
    return message => message === "push" ? push : message === "pop" ? pop() : list(pushes, deepest);
}

function make_machine(names, operations, text) {
    const registers = map(name => pair(name, make_register()), pair("pc", pair("flag", names)));
    const pc = lookup("pc", registers);
    const flag = lookup("flag", registers);
    const stack = make_stack();
    let labels = null;

    function advance() {
        pc("set")(tail(pc("get")));
    }
    function source(operand) {
        const kind = head(operand);
        const detail = head(tail(operand));
        if (kind === "constant") {
            return () => detail;
        } else if (kind === "label") {
            const place = lookup(detail, labels);
            return () => place;
        } else if (kind === "register") {
            const register = lookup(detail, registers);
            return () => register("get");
        } else {
            const operation = lookup(kind, operations);
            const operands = map(source, tail(operand));
            return () => operation(map(read => read(), operands));
        }
    }
    function action(instruction) {
        const kind = head(instruction);
        const subject = head(tail(instruction));
        if (kind === "assign" || kind === "test") {
            const target = kind === "test" ? flag : lookup(subject, registers);
            const read = source(kind === "test" ? subject : list_ref(instruction, 2));
            return () => { target("set")(read()); advance(); };
        } else if (kind === "branch") {
            const place = lookup(subject, labels);
            return () => flag("get") ? pc("set")(place) : advance();
        } else if (kind === "go") {
            const read = source(subject);
            return () => pc("set")(read());
        } else {
            const register = lookup(subject, registers);
            return kind === "save"
                   ? () => { stack("push")(register("get")); advance(); }
                   : () => { register("set")(stack("pop")); advance(); };
        }
    }

    const code = accumulate((line, rest) => {
        if (is_string(line)) {
            labels = pair(pair(line, rest), labels);
            return rest;
        }
        return pair(pair(line, null), rest);
    }, null, text);
    for_each(entry => set_tail(entry, action(head(entry))), code);

    function run() {
        pc("set")(code);
        while (!is_null(pc("get"))) {
            tail(head(pc("get")))();
        }
    }
    return message => message === "run" ? run() : message === "statistics" ? stack(message) : lookup(message, registers);
}

const reg = name => list("register", name);
const constant = value => list("constant", value);
const label = name => list("label", name);
const binary = f => values => f(head(values), head(tail(values)));

// The number of ways to choose k things of n.
const machine = make_machine(
    list("n", "k", "result", "other", "back"),
    list(pair("+", binary((a, b) => a + b)), pair("-", binary((a, b) => a - b)), pair("=", binary((a, b) => a === b))),
    list(list("assign", "back", label("finished")),
         "choose",
         list("test", list("=", reg("k"), constant(0))), list("branch", "one way"),
         list("test", list("=", reg("k"), reg("n"))), list("branch", "one way"),
         list("assign", "n", list("-", reg("n"), constant(1))),
         list("save", "back"), list("save", "n"), list("save", "k"),
         list("assign", "back", label("left out")), list("go", label("choose")),
         "left out",
         list("restore", "k"), list("restore", "n"), list("save", "result"),
         list("assign", "k", list("-", reg("k"), constant(1))),
         list("assign", "back", label("taken")), list("go", label("choose")),
         "taken",
         list("restore", "other"), list("restore", "back"),
         list("assign", "result", list("+", reg("result"), reg("other"))), list("go", reg("back")),
         "one way",
         list("assign", "result", constant(1)), list("go", reg("back")),
         "finished"));

machine("n")("set")(18);
machine("k")("set")(9);
machine("run");
display(machine("statistics"));
machine("result")("get");
