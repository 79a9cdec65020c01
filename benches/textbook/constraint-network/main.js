// chapter=3
// Quantities linked by constraints, which work out any missing value from the others and take it back on request.
// The networks are a ladder of resistors and the table of a loan; each is asked questions in both directions.
const n = 140; // size

let messages = 0;

function make_quantity() {
    let value = undefined;
    let source = null;
    let constraints = null;

    function tell_others(sender, news) {
        for_each(constraint => {
            if (constraint !== sender) {
                messages = messages + 1;
                constraint(news);
            }
        }, constraints);
    }
    function learn(new_value, sender) {
        if (is_null(source)) {
            value = new_value;
            source = sender;
            tell_others(sender, "learnt");
        } else if (math_abs(value - new_value) > 1e-6 * (1 + math_abs(value))) {
            error(list(value, new_value), "contradiction");
        }
    }
    function retract(sender) {
        if (sender === source) {
            source = null;
            tell_others(sender, "retracted");
        }
    }
    function join(constraint) {
        if (is_null(member(constraint, constraints))) {
            constraints = pair(constraint, constraints);
        }
        if (!is_null(source)) {
            constraint("learnt");
        }
    }
    return request => request === "is known" ? !is_null(source)
                      : request === "value" ? value
                      : request === "learn" ? learn
                      : request === "retract" ? retract
                      : request === "join" ? join
                      : error(request, "a quantity cannot");
}

function is_known(quantity) { return quantity("is known"); }
function value_of(quantity) { return quantity("value"); }
function learn(quantity, value, sender) { return quantity("learn")(value, sender); }
function retract(quantity, sender) { return quantity("retract")(sender); }

// `deduce` gets the constraint itself, to sign what it finds.
function make_constraint(quantities, deduce) {
    function me(news) {
        if (news === "retracted") {
            for_each(quantity => retract(quantity, me), quantities);
        } else if (news !== "learnt") {
            error(news, "a constraint cannot hear");
        }
        deduce(me);
    }
    for_each(quantity => quantity("join")(me), quantities);
    return me;
}

// The result is `combine` of the operands, and either operand is `undo` of the result and the other.
function invertible(combine, undo) {
    return (a, b, result) => make_constraint(list(a, b, result), me => {
        if (is_known(a) && is_known(b)) {
            learn(result, combine(value_of(a), value_of(b)), me);
        } else if (is_known(result) && is_known(a)) {
            learn(b, undo(value_of(result), value_of(a)), me);
        } else if (is_known(result) && is_known(b)) {
            learn(a, undo(value_of(result), value_of(b)), me);
        }
    });
}

const sum_is = invertible((a, b) => a + b, (c, a) => c - a);
const product_is = invertible((a, b) => a * b, (c, a) => c / a);

function total_is(terms, total) {
    return make_constraint(pair(total, terms), me => {
        const missing = filter(term => !is_known(term), terms);
        const known = accumulate((term, sum) => is_known(term) ? value_of(term) + sum : sum, 0, terms);
        if (is_null(missing)) {
            learn(total, known, me);
        } else if (is_null(tail(missing)) && is_known(total)) {
            learn(head(missing), value_of(total) - known, me);
        }
    });
}

// Networks written as expressions.
function fixed(value) {
    const quantity = make_quantity();
    learn(quantity, value, "nature");
    return quantity;
}

function plus(a, b) {
    const result = make_quantity();
    sum_is(a, b, result);
    return result;
}

function minus(a, b) {
    const result = make_quantity();
    sum_is(result, b, a);
    return result;
}

function times(a, b) {
    const result = make_quantity();
    product_is(a, b, result);
    return result;
}

function over(a, b) {
    const result = make_quantity();
    product_is(result, b, a);
    return result;
}

// The resistance of a ladder, seen from its near end.
function ladder(rungs, load) {
    if (rungs === 0) {
        return load;
    }
    const beyond = plus(fixed(1 + rungs % 3), ladder(rungs - 1, load));
    return over(fixed(1), plus(over(fixed(1), beyond), fixed(1 / (4000 + 100 * rungs))));
}

// The debt after each month, the last first.
function debts(months, principal, payment) {
    if (months === 0) {
        return list(principal);
    }
    const earlier = debts(months - 1, principal, payment);
    return pair(minus(times(head(earlier), fixed(1 + (3 + months % 4) / 1000)), payment), earlier);
}

function make_meter(quantity) {
    let readings = 0;
    let sum = 0;
    quantity("join")(news => {
        if (news === "learnt") {
            readings = readings + 1;
            sum = sum + value_of(quantity);
        }
    });
    return () => list(readings, math_round(sum));
}

function suppose(quantity, value, question) {
    learn(quantity, value, "user");
    const answer = question();
    retract(quantity, "user");
    return answer;
}

const load = make_quantity();
const resistance = ladder(40, load);
const principal = make_quantity();
const payment = make_quantity();
const table = debts(120, principal, payment);
const year_ends = make_quantity();
total_is(build_list(year => list_ref(table, 12 * year), 10), year_ends);
const meters = map(make_meter, list(load, resistance, principal, year_ends));

let drift = 0;
for (let i = 1; i <= n; i = i + 1) {
    const seen = suppose(load, 50 + i, () => value_of(resistance));
    drift = drift + math_abs(suppose(resistance, seen, () => value_of(load)) - 50 - i);
    suppose(payment, 900 + i, () => {
        const affordable = suppose(head(table), 0, () => value_of(principal));
        drift = drift + math_abs(suppose(principal, affordable, () => value_of(head(table))));
        return suppose(list_ref(table, 60), 40000, () => value_of(year_ends));
    });
}
for_each(meter => display(meter()), meters);
display(drift < 0.001, "consistent");
messages;
