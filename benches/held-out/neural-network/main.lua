local n = 24 -- size

local floor, exp, sqrt = math.floor, math.exp, math.sqrt
local tanh = math.tanh or function(x) return 1 - 2 / (exp(2 * x) + 1) end

local function build(low, high, element)
  if high - low == 1 then
    local value = element(low)
    return function() return value end
  end
  local middle = floor((low + high) / 2)
  local left, right = build(low, middle, element), build(middle, high, element)
  return function(i)
    if i < middle then return left(i) end
    return right(i)
  end
end

local function tabulate(count, element) return build(0, count, element) end

local function sum(count, term)
  local total = 0
  for i = 0, count - 1 do total = total + term(i) end
  return total
end

local function index_of_greatest(count, vector)
  local best = 0
  for i = 1, count - 1 do
    if vector(i) > vector(best) then best = i end
  end
  return best
end

local function scramble(x) return (x * x + 12345) % 1000003 end
local function noise(seed, i) return scramble(scramble((seed * 7919 + i * 104729) % 1000003) + i) / 500000 - 1 end

local classes, inputs, examples = 3, 5, 240
local function label(i) return i % classes end

local function make_examples(seed)
  local radius = tabulate(examples, function(i) return 0.55 + 0.45 * noise(seed, i) end)
  local angle = tabulate(examples, function(i)
    return 2 * math.pi * label(i) / classes + 3 * radius(i) + 0.3 * noise(seed + 1, i)
  end)
  return tabulate(examples * inputs, function(j)
    local i, k = floor(j / inputs), j % inputs
    local x, y = radius(i) * math.cos(angle(i)), radius(i) * math.sin(angle(i))
    return k == 0 and x or k == 1 and y or k == 2 and x * y or k == 3 and x * x or y * y
  end)
end

local function standardise(reference, data)
  local mean = tabulate(inputs, function(k)
    return sum(examples, function(i) return reference(i * inputs + k) end) / examples
  end)
  local spread = tabulate(inputs, function(k)
    return sqrt(sum(examples, function(i) return (reference(i * inputs + k) - mean(k)) ^ 2 end) / examples)
  end)
  return tabulate(examples * inputs, function(j) return (data(j) - mean(j % inputs)) / spread(j % inputs) end)
end

local function example(data, i) return tabulate(inputs, function(k) return data(i * inputs + k) end) end

local hidden = 12
local first_output = hidden * (inputs + 1)
local parameters = first_output + classes * (hidden + 1)

local function layer(weights, start, units, width, below, activation)
  return tabulate(units, function(unit)
    local row, total = start + unit * (width + 1), 0
    for k = 0, width - 1 do total = total + weights(row + k) * below(k) end
    return activation(weights(row + width) + total)
  end)
end

local function hidden_layer(weights, x) return layer(weights, 0, hidden, inputs, x, tanh) end

local function probabilities(weights, activity)
  local scores = layer(weights, first_output, classes, hidden, activity, exp)
  local total = sum(classes, scores)
  return tabulate(classes, function(c) return scores(c) / total end)
end

local function slope_in(j, width, errors, below)
  local k = j % (width + 1)
  return errors((j - k) / (width + 1)) * (k == width and 1 or below(k))
end

local function gradient(weights, x, wanted)
  local activity = hidden_layer(weights, x)
  local guess = probabilities(weights, activity)
  local output_error = tabulate(classes, function(c) return c == wanted and guess(c) - 1 or guess(c) end)
  local hidden_error = tabulate(hidden, function(unit)
    local total = 0
    for c = 0, classes - 1 do total = total + output_error(c) * weights(first_output + c * (hidden + 1) + unit) end
    return (1 - activity(unit) * activity(unit)) * total
  end)
  return function(j)
    if j < first_output then return slope_in(j, inputs, hidden_error, x) end
    return slope_in(j - first_output, hidden, output_error, activity)
  end
end

local batch = 6

local function batch_gradient(weights, data, start, count)
  local i = (start + count) * 77 % examples
  local own = gradient(weights, example(data, i), label(i))
  if count == 1 then return own end
  local others = batch_gradient(weights, data, start, count - 1)
  return function(j) return own(j) + others(j) end
end

local function train(data, weights, velocity)
  for step = 0, floor(n * examples / batch) - 1 do
    local rate = 0.1 / sqrt(1 + step / 40)
    local slope = batch_gradient(weights, data, step * batch, batch)
    velocity = tabulate(parameters, function(j)
      return 0.8 * velocity(j) - rate * (slope(j) / batch + 0.001 * weights(j))
    end)
    weights = tabulate(parameters, function(j) return weights(j) + velocity(j) end)
  end
  return weights
end

local function predict(weights, data, i) return probabilities(weights, hidden_layer(weights, example(data, i))) end

local function report(name, weights, data)
  local right = sum(examples, function(i)
    return index_of_greatest(classes, predict(weights, data, i)) == label(i) and 1 or 0
  end)
  local loss = sum(examples, function(i) return -math.log(predict(weights, data, i)(label(i))) end) / examples
  print(string.format('"%s: %d right, loss %.0f"', name, right, 1000 * loss))
  return right
end

local function prune(weights, threshold)
  return tabulate(parameters, function(j) return math.abs(weights(j)) < threshold and 0 or weights(j) end)
end

local raw = make_examples(1)
local training, unseen = standardise(raw, raw), standardise(raw, make_examples(5))
local trained = train(training, tabulate(parameters, function(j) return 0.5 * noise(9, j) end), function() return 0 end)

print(report("training", trained, training) + report("unseen", trained, unseen)
  + report("pruned", prune(trained, 0.3), unseen))
