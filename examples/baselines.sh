# Sourced by the scripts that play real libraries, from their own folder.
# "play NAME FLAGS..." compares a run with baselines/NAME.json. If the script's
# first argument is "save", it writes that file. Further arguments pick names.

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/gamerunner" ../../cmd/gamerunner
mode=${1-check}
picked=" ${*:2} "

play() {
  [[ $picked = "  " || $picked = *" $1 "* ]] || return 0
  local baseline=baselines/$1.json
  shift
  printf '\n== %s\n' "$baseline"
  if [ "$mode" = save ]; then
    "$work/gamerunner" "$@" -seed ci -epsilon 0.2 -format json -o "$baseline" || [ $? = 1 ]
  else
    "$work/gamerunner" "$@" -seed ci -epsilon 0.2 -baseline "$baseline"
  fi
}
