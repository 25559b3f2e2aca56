-- A session in Neovim. Columns here count bytes, so each check also tests the server's UTF-16.
local patience = 60000

local function check(what, got, want)
  assert(vim.deep_equal(got, want), what .. ": got " .. vim.inspect(got) .. ", want " .. vim.inspect(want))
end

local function expect(what, get, want)
  vim.wait(patience, function() return vim.deep_equal(get(), want) end, 10)
  check(what, get(), want)
end

local function lines(name) return vim.api.nvim_buf_get_lines(vim.fn.bufnr(name), 0, -1, true) end

local function go_to(line, word)
  vim.api.nvim_win_set_cursor(0, { line, (lines("%")[line]:find(word, 1, true)) - 1 })
end

local function errors()
  return vim.tbl_map(function(d) return { d.lnum + 1, lines("%")[d.lnum + 1]:sub(d.col + 1, d.end_col) } end, vim.diagnostic.get(0))
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true), "\n")
    end
  end
  return ""
end

local function listed(request)
  local found
  request({ on_list = function(list) found = list.items end })
  expect("an answer", function() return found ~= nil end, true)
  return vim.tbl_map(function(item) return vim.fs.basename(item.filename) .. ":" .. item.lnum .. ":" .. item.col end, found)
end

assert(vim.filetype.match({ filename = "go.mod" }) == "gomod")
vim.fn.writefile({ "set S := 東京 Oslo;", "/* 😀 */ param größe := 東京 1 Oslo 2;" }, "m.dat")
vim.fn.writefile({
  "set S;",
  "/* 😀 */ param größe{S};",
  "var x{S}>=;",
  "/* 😀東 */ minimize f:sum{i in S}grösse[i]*x[i]^2; # the cost",
  "s.t. c{i in S}:größe[i,i]>=1;",
}, "m.mod")
vim.cmd.edit("m.mod")
expect("errors", errors, { { 3, ";" }, { 4, "grösse" }, { 5, "größe" } })

vim.cmd([[3s/>=/>=0/ | 4s/grösse/größe/ | 5s/größe\[i,i\]/x[i]/]])
expect("errors after mending", errors, {})

go_to(4, "f:")
vim.lsp.buf.hover()
expect("hover", function() return floating_text():match("minimize f.*the cost.*Proven convex") ~= nil end, true)

go_to(4, "größe")
check("definition", listed(vim.lsp.buf.definition), { "m.mod:2:18" })
check("references", listed(function(options) vim.lsp.buf.references(nil, options) end), { "m.dat:2:18", "m.mod:2:18", "m.mod:4:37" })
check("outline", listed(vim.lsp.buf.document_symbol), { "m.mod:1:5", "m.mod:2:18", "m.mod:3:5", "m.mod:4:24", "m.mod:5:6" })

go_to(4, "ße")
local client = vim.lsp.get_clients({ name = "nadir" })[1]
local offered = client:request_sync("textDocument/completion", vim.lsp.util.make_position_params(0, client.offset_encoding), patience)
check("completion", vim.tbl_map(function(item) return item.label end, offered.result.items), { "größe" })

vim.lsp.buf.rename("weight")
expect("the renamed data", function() return vim.fn.bufloaded("m.dat") == 1 and lines("m.dat")[2] end, "/* 😀 */ param weight := 東京 1 Oslo 2;")
vim.lsp.buf.format({ timeout_ms = patience })
expect("the formatted model", function() return lines("m.mod") end, {
  "set S;",
  "/* 😀 */ param weight {S};",
  "var x {S} >= 0;",
  "/* 😀東 */ minimize f: sum {i in S} weight[i] * x[i]^2;  # the cost",
  "s.t. c {i in S}: x[i] >= 1;",
})

client:stop()
expect("the server's end", function() return vim.lsp.get_client_by_id(client.id) == nil end, true)
