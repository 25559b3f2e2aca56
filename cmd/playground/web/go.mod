// This file keeps Go tools out of node_modules.
module web

go 1.26.0
