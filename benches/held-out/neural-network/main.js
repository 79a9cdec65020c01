// A neural network with one hidden layer learns to tell three spiral arms apart, and is then tested and pruned.
const n = 24; // size

// A vector is a function from an index. This one computes its elements once, and finds them by halving.
function tabulate(count, element) {
    function build(low, high) {
        if (high - low === 1) {
            const value = element(low);
            return i => value;
        } else {
            const middle = math_floor((low + high) / 2);
            const left = build(low, middle);
            const right = build(middle, high);
            return i => i < middle ? left(i) : right(i);
        }
    }
    return build(0, count);
}

function sum(count, term) {
    function from(i, total) {
        return i === count ? total : from(i + 1, total + term(i));
    }
    return from(0, 0);
}

function index_of_greatest(count, vector) {
    function from(i, best) {
        return i === count ? best : from(i + 1, vector(i) > vector(best) ? i : best);
    }
    return from(1, 0);
}

function scramble(x) {
    return (x * x + 12345) % 1000003;
}

// From -1 to 1.
function noise(seed, i) {
    return scramble(scramble((seed * 7919 + i * 104729) % 1000003) + i) / 500000 - 1;
}

// The data: example i lies on arm i % 3.
const classes = 3;
const inputs = 5;
const examples = 240;

function label(i) {
    return i % classes;
}

function make_examples(seed) {
    const radius = tabulate(examples, i => 0.55 + 0.45 * noise(seed, i));
    const angle = tabulate(examples, i => 2 * math_PI * label(i) / classes + 3 * radius(i) + 0.3 * noise(seed + 1, i));
    function feature(i, k) {
        const x = radius(i) * math_cos(angle(i));
        const y = radius(i) * math_sin(angle(i));
        return k === 0 ? x : k === 1 ? y : k === 2 ? x * y : k === 3 ? x * x : y * y;
    }
    return tabulate(examples * inputs, j => feature(math_floor(j / inputs), j % inputs));
}

// Gives every feature a mean of 0 and a variance of 1 over the reference data.
function standardise(reference, data) {
    const mean = tabulate(inputs, k => sum(examples, i => reference(i * inputs + k)) / examples);
    const spread = tabulate(inputs, k =>
        math_sqrt(sum(examples, i => math_pow(reference(i * inputs + k) - mean(k), 2)) / examples));
    return tabulate(examples * inputs, j => (data(j) - mean(j % inputs)) / spread(j % inputs));
}

function example(data, i) {
    return tabulate(inputs, k => data(i * inputs + k));
}

// The network is one vector: the weights and the bias of each hidden unit, and then of each output.
const hidden = 12;
const first_output = hidden * (inputs + 1);
const parameters = first_output + classes * (hidden + 1);

function layer(weights, start, units, width, below, activation) {
    return tabulate(units, unit => {
        const row = start + unit * (width + 1);
        return activation(weights(row + width) + sum(width, k => weights(row + k) * below(k)));
    });
}

function hidden_layer(weights, x) {
    return layer(weights, 0, hidden, inputs, x, math_tanh);
}

function probabilities(weights, activity) {
    const scores = layer(weights, first_output, classes, hidden, activity, math_exp);
    const total = sum(classes, scores);
    return tabulate(classes, c => scores(c) / total);
}

// The slope of the cross-entropy of one example in each parameter.
function gradient(weights, x, wanted) {
    const activity = hidden_layer(weights, x);
    const guess = probabilities(weights, activity);
    const output_error = tabulate(classes, c => c === wanted ? guess(c) - 1 : guess(c));
    const hidden_error = tabulate(hidden, unit =>
        (1 - activity(unit) * activity(unit)) *
        sum(classes, c => output_error(c) * weights(first_output + c * (hidden + 1) + unit)));
    function slope(j, width, errors, below) {
        const k = j % (width + 1);
        return errors((j - k) / (width + 1)) * (k === width ? 1 : below(k));
    }
    return j => j < first_output
                ? slope(j, inputs, hidden_error, x)
                : slope(j - first_output, hidden, output_error, activity);
}

const batch = 6;

function batch_gradient(weights, data, start, count) {
    const i = (start + count) * 77 % examples;
    const own = gradient(weights, example(data, i), label(i));
    if (count === 1) {
        return own;
    } else {
        const others = batch_gradient(weights, data, start, count - 1);
        return j => own(j) + others(j);
    }
}

// Descent with momentum, at a falling rate.
function train(data, weights, velocity, step) {
    if (step === n * examples / batch) {
        return weights;
    } else {
        const rate = 0.1 / math_sqrt(1 + step / 40);
        const slope = batch_gradient(weights, data, step * batch, batch);
        const next = tabulate(parameters, j => 0.8 * velocity(j) - rate * (slope(j) / batch + 0.001 * weights(j)));
        return train(data, tabulate(parameters, j => weights(j) + next(j)), next, step + 1);
    }
}

function predict(weights, data, i) {
    return probabilities(weights, hidden_layer(weights, example(data, i)));
}

function report(name, weights, data) {
    const right = sum(examples, i => index_of_greatest(classes, predict(weights, data, i)) === label(i) ? 1 : 0);
    const loss = sum(examples, i => -math_log(predict(weights, data, i)(label(i)))) / examples;
    display(name + ": " + stringify(right) + " right, loss " + stringify(math_round(1000 * loss)));
    return right;
}

function prune(weights, threshold) {
    return tabulate(parameters, j => math_abs(weights(j)) < threshold ? 0 : weights(j));
}

const raw = make_examples(1);
const training = standardise(raw, raw);
const unseen = standardise(raw, make_examples(5));
const trained = train(training, tabulate(parameters, j => 0.5 * noise(9, j)), j => 0, 0);

report("training", trained, training) + report("unseen", trained, unseen) + report("pruned", prune(trained, 0.3), unseen);
