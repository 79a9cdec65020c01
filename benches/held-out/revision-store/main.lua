local n = 72000 -- size
local pages, authors = 256, 50

local floor = math.floor

local function following(seed) return seed * 48271 % 2147483647 end
local function mix(hash, x) return (hash * 31 + x) % 1000000007 end

-- A line is {author, words}, and a text is {left, line, right, height, size}.
-- A history is {time, text, older or false}, and a wiki is {history} or {even, odd}.
local empty = { false, false, false, 0, 0 }

local function node(l, x, r)
  local hl, hr = l[4], r[4]
  return { l, x, r, 1 + (hl < hr and hr or hl), l[5] + 1 + r[5] }
end

local function rotate_left(l, x, r) return node(node(l, x, r[1]), r[2], r[3]) end
local function rotate_right(l, x, r) return node(l[1], l[2], node(l[3], x, r)) end

local function balance(l, x, r)
  local lean = l[4] - r[4]
  if lean > 1 then return rotate_right(l[1][4] < l[3][4] and rotate_left(l[1], l[2], l[3]) or l, x, r) end
  if lean < -1 then return rotate_left(l, x, r[3][4] < r[1][4] and rotate_right(r[1], r[2], r[3]) or r) end
  return node(l, x, r)
end

local function join(l, x, r)
  local lean = l[4] - r[4]
  if lean > 1 then return balance(l[1], l[2], join(l[3], x, r)) end
  if lean < -1 then return balance(join(l, x, r[1]), r[2], r[3]) end
  return node(l, x, r)
end

local function line_at(t, i)
  while t ~= empty do
    local k = t[1][5]
    if i < k then t = t[1] elseif i == k then return t[2] else t, i = t[3], i - k - 1 end
  end
  return { 0, 0 }
end

local function replace(t, i, line)
  if t == empty then return t end
  local k = t[1][5]
  if i < k then return { replace(t[1], i, line), t[2], t[3], t[4], t[5] } end
  if i == k then return { t[1], line, t[3], t[4], t[5] } end
  return { t[1], t[2], replace(t[3], i - k - 1, line), t[4], t[5] }
end

local function insert(t, i, line)
  if t == empty then return { t, line, t, 1, 1 } end
  local k = t[1][5]
  if i <= k then return balance(insert(t[1], i, line), t[2], t[3]) end
  return balance(t[1], t[2], insert(t[3], i - k - 1, line))
end

local function take(t, count)
  if t == empty then return t end
  local k = t[1][5]
  if count <= k then return take(t[1], count) end
  return join(t[1], t[2], take(t[3], count - k - 1))
end

local function drop(t, count)
  if t == empty then return t end
  local k = t[1][5]
  if count > k then return drop(t[3], count - k - 1) end
  return join(drop(t[1], count), t[2], t[3])
end

local function draft(count, seed)
  if count == 0 then return empty end
  return node(draft(floor(count / 2), following(seed)), { seed % authors, seed }, draft(floor((count - 1) / 2), following(seed + 1)))
end

local function back(history, steps)
  for _ = 1, steps do history = history[3] or history end
  return history
end

local function edit(history, seed)
  local text, kind = history[2], seed % 20
  local at, line = following(seed) % text[5], { floor(seed / 20) % authors, seed }
  if kind < 9 then return replace(text, at, line) end
  if kind < 15 then return insert(text, at, line) end
  if kind < 18 then return join(take(text, at), line, drop(text, at + 3)) end
  if kind < 19 then return join(join(take(text, at), line, draft(6, seed)), line, drop(text, at)) end
  return back(history, 1 + floor(seed / 20) % 3)[2]
end

local function found(count, seed)
  if count == 1 then return { { 0, draft(100 + seed % 300, seed), false } } end
  return { found(count / 2, following(seed)), (found(count / 2, following(seed + 1))) }
end

local function update(wiki, page, change)
  if not wiki[2] then return { (change(wiki[1])) } end
  if page % 2 == 0 then return { update(wiki[1], page / 2, change), wiki[2] } end
  return { wiki[1], (update(wiki[2], (page - 1) / 2, change)) }
end

local function blame(history, i, hash)
  while history[3] do
    local line, older = line_at(history[2], i), history[3]
    if line[2] ~= line_at(older[2], i)[2] then hash = mix(hash, history[1] + line[1]) end
    history = older
  end
  return hash
end

local function checksum(t, hash)
  if t == empty then return hash end
  return checksum(t[3], mix(checksum(t[1], hash), t[2][2]))
end

local function audit(wiki, hash)
  if wiki[2] then return audit(wiki[2], audit(wiki[1], hash)) end
  local history = wiki[1]
  return checksum(history[2], blame(history, 80, blame(history, 20, hash)))
end

local wiki, seed = found(pages, 2001), 115
for time = 1, n do
  wiki = update(wiki, seed % pages, function(history) return { time, edit(history, following(seed)), history } end)
  seed = following(following(following(seed)))
end
print(string.format("%d: Number", audit(wiki, 0)))
