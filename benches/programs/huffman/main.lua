local n = 220 -- size

local byte = string.byte

-- A list is {head, tail} or nil. A leaf is {weight, symbol} and a fork is {weight, false, left, right}.
-- Parentheses keep a final call to one value, so tables are sized once.
local function append(xs, ys)
  if not xs then return ys end
  return { xs[1], (append(xs[2], ys)) }
end

local function fold(f, acc, xs)
  while xs do
    acc = f(acc, xs[1])
    xs = xs[2]
  end
  return acc
end

local function tally(counts, symbol)
  if not counts then return { { symbol, 1 }, nil } end
  local entry = counts[1]
  if entry[1] == symbol then return { { symbol, entry[2] + 1 }, counts[2] } end
  return { entry, (tally(counts[2], symbol)) }
end

local function insert(tree, forest)
  if not forest or tree[1] <= forest[1][1] then return { tree, forest } end
  return { forest[1], (insert(tree, forest[2])) }
end

local function plant(forest, entry) return insert({ entry[2], entry[1] }, forest) end

local function combine(forest)
  if not forest then error("empty message") end
  while forest[2] do
    local a, others = forest[1], forest[2]
    local b = others[1]
    forest = insert({ a[1] + b[1], false, a, b }, others[2])
  end
  return forest[1]
end

local function codes(tree, path, table)
  if tree[2] then return { { tree[2], path }, table } end
  local later = codes(tree[4], append(path, { true, nil }), table)
  return codes(tree[3], append(path, { false, nil }), later)
end

local function lookup(symbol, table)
  while table do
    local code = table[1]
    if code[1] == symbol then return code[2] end
    table = table[2]
  end
  error("no code")
end

local function encode(table, message)
  if not message then return nil end
  return append(lookup(message[1], table), encode(table, message[2]))
end

local function decode(root, bits)
  local tree = root
  while not tree[2] do
    if not bits then return nil end
    tree = bits[1] and tree[4] or tree[3]
    bits = bits[2]
  end
  return { tree[2], (decode(root, bits)) }
end

local sample = "it was the best of times, it was the worst of times, it was the age of wisdom"

local function draw(length, seed)
  if length == 0 then return nil end
  return { byte(sample, seed % #sample + 1), (draw(length - 1, seed * 48271 % 2147483647)) }
end

local function mix(sum, x) return (sum * 31 + x) % 1000000007 end
local function count_one(count, bit) return bit and count + 1 or count end

local sum = 0
for i = 1, n do
  local message = draw(2000, i)
  local counts = fold(tally, nil, message)
  local tree = combine(fold(plant, nil, counts))
  local bits = encode(codes(tree, nil, nil), message)
  sum = fold(mix, fold(count_one, sum, bits), decode(tree, bits))
end
print(string.format("%d: Integer", sum))
