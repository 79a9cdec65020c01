local pages = 150 -- size

local ALPHABET = "abcdefghijklmnopqrstuvwxyz"
local ONSETS = { "b", "c", "d", "f", "g", "h", "l", "m", "n", "p", "r", "s", "t", "w", "st", "tr", "ch", "pl" }
local RIMES = { "a", "e", "i", "o", "u", "an", "er", "in", "ou", "es", "ight", "ay" }
local VOCABULARY, WORDS_ON_A_PAGE, LINE_WIDTH = 3000, 400, 60
local byte, sub, concat = string.byte, string.sub, table.concat

local seed = 1755
local function random(bound)
  seed = seed * 48271 % 2147483647
  return seed % bound
end

local function is_letter(c) return c >= 97 and c <= 122 end

-- A node of the trie is {letter, count, children}.
local root = { 0, 0, {} }

local function child_of(node, letter)
  local children = node[3]
  for i = 1, #children do
    if children[i][1] == letter then return children[i] end
  end
  return nil
end

local function learn(word)
  local node = root
  for i = 1, #word do
    local child = child_of(node, byte(word, i))
    if not child then
      child = { byte(word, i), 0, {} }
      node[3][#node[3] + 1] = child
    end
    node = child
  end
  node[2] = node[2] + 1
end

local function frequency(word)
  local node = root
  for i = 1, #word do
    node = child_of(node, byte(word, i))
    if not node then return 0 end
  end
  return node[2]
end

local vocabulary = {}
for i = 1, VOCABULARY do
  local word = ""
  for _ = 1, 1 + random(3) do
    word = word .. ONSETS[1 + random(#ONSETS)]
    word = word .. RIMES[1 + random(#RIMES)]
  end
  vocabulary[i] = word
  learn(word)
end

local function mistype(word)
  local at, typed = random(#word), ""
  if random(3) ~= 0 then
    local k = 1 + random(26)
    typed = sub(ALPHABET, k, k)
  end
  return sub(word, 1, at) .. typed .. sub(word, at + 2)
end

local function type_page()
  local parts = {}
  for i = 1, WORDS_ON_A_PAGE do
    local word = vocabulary[1 + random(1 + random(VOCABULARY))]
    parts[2 * i - 1] = random(25) == 0 and mistype(word) or word
    parts[2 * i] = random(9) == 0 and ". " or " "
  end
  return concat(parts)
end

local function split_words(text)
  local words, start = {}, 1
  for i = 1, #text do
    if not is_letter(byte(text, i)) then
      if start < i then words[#words + 1] = sub(text, start, i - 1) end
      start = i + 1
    end
  end
  return words
end

local function edits(word)
  local n, result = #word, {}
  for i = 0, n do
    local before, rest, after = sub(word, 1, i), sub(word, i + 1), sub(word, i + 2)
    if i < n then result[#result + 1] = before .. after end
    for k = 1, 26 do
      local start = before .. sub(ALPHABET, k, k)
      result[#result + 1] = start .. rest
      if i < n then result[#result + 1] = start .. after end
    end
  end
  return result
end

local function correct(word)
  local candidates, best, most = edits(word), word, 0
  for i = 1, #candidates do
    local count = frequency(candidates[i])
    if count > most then most, best = count, candidates[i] end
  end
  return best
end

local function break_lines(words)
  local lines, line = {}, words[1]
  for i = 2, #words do
    if #line + 1 + #words[i] > LINE_WIDTH then
      lines[#lines + 1] = line
      line = words[i]
    else
      line = line .. " " .. words[i]
    end
  end
  lines[#lines + 1] = line
  return lines
end

local function borders(pattern)
  local border, k = { 0 }, 0
  for i = 2, #pattern do
    while k > 0 and byte(pattern, i) ~= byte(pattern, k + 1) do k = border[k] end
    if byte(pattern, i) == byte(pattern, k + 1) then k = k + 1 end
    border[i] = k
  end
  return border
end

local function occurrences(text, pattern, border)
  local count, k = 0, 0
  for i = 1, #text do
    local c = byte(text, i)
    while k > 0 and c ~= byte(pattern, k + 1) do k = border[k] end
    if c == byte(pattern, k + 1) then k = k + 1 end
    if k == #pattern then count, k = count + 1, border[k] end
  end
  return count
end

local corrected, line_count, found, last_line = 0, 0, 0, ""
for _ = 1, pages do
  local words = split_words(type_page())
  for i = 1, #words do
    if frequency(words[i]) == 0 then
      words[i] = correct(words[i])
      corrected = corrected + 1
    else
      learn(words[i])
    end
  end
  local lines, pattern = break_lines(words), words[1]
  local border = borders(pattern)
  for i = 1, #lines do found = found + occurrences(lines[i], pattern, border) end
  line_count = line_count + #lines
  last_line = lines[#lines]
end
print(string.format('corrected: %d\nlines: %d\nfound: %d\n"%s"', corrected, line_count, found, last_line))
