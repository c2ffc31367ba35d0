awk -v r="$1" 'NR == 1 {
    printf "mass = %.9g t\n", $4 * r * ($1 + r) + $2 + $3 + $5
    printf "{\"tank\": {\"volume\": %.9g}}\n", 3.14159 * r * r * $1 > "result.json"
    printf "slenderness = %.9g\nnode 1: %.9g\nnode 2: 1\n", $1 / r, 9 * r / (1 + $2) > "more.txt"
}'
exit 3
