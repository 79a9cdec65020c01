// chapter=3
// A database of facts and rules about a family. A query turns a stream of partial answers into a stream of fuller ones.
const n = 170; // size

// A variable is list("?", name, use); each use of a rule has variables of its own.
function variable(name) { return list("?", name, 0); }
function is_variable(term) { return is_pair(term) && head(term) === "?"; }

// An answer is a list of pairs of a variable and a term.
function bound_in(unknown, answer) {
    return is_null(answer)
           ? undefined
           : equal(unknown, head(head(answer)))
           ? head(answer)
           : bound_in(unknown, tail(answer));
}

function resolve(term, answer) {
    const binding = is_variable(term) ? bound_in(term, answer) : undefined;
    return is_undefined(binding) ? term : resolve(tail(binding), answer);
}

function unify(one, other, answer) {
    if (answer === "no") {
        return answer;
    }
    const a = resolve(one, answer);
    const b = resolve(other, answer);
    return is_variable(a) ? (equal(a, b) ? answer : pair(pair(a, b), answer))
           : is_variable(b) ? pair(pair(b, a), answer)
           : is_pair(a) && is_pair(b) ? unify(tail(a), tail(b), unify(head(a), head(b), answer))
           : a === b ? answer
           : "no";
}

function fill_in(term, answer) {
    const known = resolve(term, answer);
    return is_pair(known) && !is_variable(known) ? pair(fill_in(head(known), answer), fill_in(tail(known), answer)) : known;
}

let uses = 0;

function renamed(rule) {
    uses = uses + 1;
    function copy(term) {
        return is_variable(term) ? list("?", head(tail(term)), uses)
               : is_pair(term) ? pair(copy(head(term)), copy(tail(term)))
               : term;
    }
    return copy(rule);
}

// Tables with two keys.
function make_table() {
    const rows = list("table");
    function record(key, records) {
        return is_null(records) || head(head(records)) === key ? records : record(key, tail(records));
    }
    function ensure(key, owner) {
        if (is_null(record(key, tail(owner)))) {
            set_tail(owner, pair(list(key), tail(owner)));
        }
        return head(record(key, tail(owner)));
    }
    function get(first, second) {
        const row = record(first, tail(rows));
        const cell = is_null(row) ? null : record(second, tail(head(row)));
        return is_null(cell) ? null : tail(head(cell));
    }
    function add(first, second, value) {
        const cell = ensure(second, ensure(first, rows));
        set_tail(cell, pair(value, tail(cell)));
    }
    return message => message === "get" ? get : message === "add" ? add : error(message, "a table cannot");
}

const database = make_table();

// A fact is filed under its relation, and again under its first subject.
function assert(fact) {
    database("add")(head(fact), "all", fact);
    database("add")(head(fact), head(tail(fact)), fact);
}

function rule(conclusion, ...conditions) {
    let body = null;
    for (let i = array_length(conditions) - 1; i >= 0; i = i - 1) {
        body = pair(conditions[i], body);
    }
    database("add")(head(conclusion), "rules", pair(conclusion, body));
}

// Streams.
function followed_by(s, later) {
    return is_null(s) ? later() : pair(head(s), () => followed_by(stream_tail(s), later));
}

function flat_map(f, s) {
    return is_null(s) ? null : followed_by(f(head(s)), () => flat_map(f, stream_tail(s)));
}

// Queries.
function look_up(query, answer) {
    const subject = resolve(head(tail(query)), answer);
    const facts = database("get")(head(query), is_pair(subject) ? "all" : subject);
    function by_rule(stored) {
        const fresh = renamed(stored);
        const unified = unify(query, head(fresh), answer);
        return unified === "no" ? null : all_of(tail(fresh), stream(unified));
    }
    return followed_by(stream_filter(a => a !== "no", stream_map(fact => unify(query, fact, answer), list_to_stream(facts))),
                       () => flat_map(by_rule, list_to_stream(database("get")(head(query), "rules"))));
}

function all_of(queries, answers) {
    return is_null(queries) ? answers : all_of(tail(queries), solve(head(queries), answers));
}

const forms = make_table();
forms("add")("and", "solve", all_of);
forms("add")("or", "solve", (queries, answers) => flat_map(query => solve(query, answers), list_to_stream(queries)));
forms("add")("not", "solve", (queries, answers) => stream_filter(a => is_null(all_of(queries, stream(a))), answers));
forms("add")("test", "solve", (parts, answers) =>
    stream_filter(a => head(parts)(fill_in(list_ref(parts, 1), a), fill_in(list_ref(parts, 2), a)), answers));

function solve(query, answers) {
    const special = forms("get")(head(query), "solve");
    return is_null(special) ? flat_map(answer => look_up(query, answer), answers) : head(special)(tail(query), answers);
}

// The family.
const trades = list("baker", "smith", "weaver", "miller", "clerk");
const person = i => "p" + stringify(i);

for (let i = 1; i <= n; i = i + 1) {
    assert(list("born", person(i), 1800 + i + i * i % 7));
    assert(list("works", person(i), list_ref(trades, i * i % 11 % 5)));
    if (i > 1) {
        const parent = person(math_max(1, math_floor(i / 2) - i % 3));
        assert(list("parent", parent, person(i)));
        assert(list("child", person(i), parent));
    }
}

const x = variable("x");
const y = variable("y");
const z = variable("z");
const u = variable("u");
const v = variable("v");

rule(list("sibling", x, y), list("child", x, z), list("parent", z, y), list("test", (a, b) => a !== b, x, y));
rule(list("cousin", x, y), list("child", x, u), list("sibling", u, v), list("parent", v, y));
rule(list("ancestor", x, y), list("or", list("parent", x, y), list("and", list("parent", x, z), list("ancestor", z, y))));
rule(list("older", x, y), list("born", x, u), list("born", y, v), list("test", (a, b) => a < b, u, v));
rule(list("lineage", x, list(x)), list("not", list("child", x, y)));
rule(list("lineage", x, pair(x, z)), list("child", x, y), list("lineage", y, z));
rule(list("joined", null, y, y));
rule(list("joined", pair(u, v), y, pair(u, z)), list("joined", v, y, z));

function ask(title, query) {
    const answers = stream_to_list(stream_map(answer => fill_in(x, answer), solve(query, stream(null))));
    display(length(answers), title);
}

ask("cousins in one trade", list("and", list("cousin", x, y), list("works", x, z), list("works", y, z)));
ask("smiths under a baker", list("and", list("works", y, "baker"), list("ancestor", y, x), list("works", x, "smith")));
ask("eldest children", list("and", list("child", x, z), list("not", list("sibling", x, y), list("older", y, x))));
ask("ways to cut a lineage", list("and", list("works", y, "miller"), list("lineage", y, z), list("joined", x, u, z)));
ask("pairs of kin", list("ancestor", x, y));
uses;
