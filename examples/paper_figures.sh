#!/bin/sh
# Redraws Figures 2 to 8 of arXiv:1509.01353. Usage: paper_figures.sh [FOLDER]
# The paper's captions give the settings but not the ranges of the axes, so those are chosen here.
set -eu
folder=${1:-figures}
mkdir -p "$folder"

draw() {
    name=$1
    shift
    adwpt "$@" --format csv --plot "$folder/$name.png" >"$folder/$name.csv"
    echo "$folder/$name.png"
}

sectors="--vary sectors=1:8:8"
sensors="--vary sensor-density=0.1:0.8:8"
powers="--vary beacon-power=2W,4W,8W"

draw figure2 ccdf --beacon-power 5W --radius 2m
draw figure3 sweep mean --beacon-power 10W --vary radius=0:5m:101 --vary sensor-density=0.2,0.8,1.6
draw figure4 sweep ccdf --vary radius=0:6m:121 --vary beacon-power=1W,3W,10W
draw figure5a sweep optimize-power --vary sectors=2:8:7 $powers --plot-y radius_m
draw figure5b sweep optimize-power $sectors $powers
draw figure6a sweep optimize-power $sensors $powers --plot-y radius_m
draw figure6b sweep optimize-power $sensors $powers
draw figure7a sweep optimize-active $sectors $powers
draw figure7b sweep optimize-active $sensors $powers
draw figure8a sweep compare-allocations --objective power --vary beacon-power=1W:9W:5
draw figure8b sweep compare-allocations --vary beacon-power=1W,2W,3W,4W,6W,8W
