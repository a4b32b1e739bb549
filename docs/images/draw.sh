#!/usr/bin/env bash
# Draws the pictures of the README and the tutorial, and of the pages on plots, comparing, Verilog-A and crossbars.
# It needs ngspice. The experiments and the Fashion-MNIST example draw their own.
set -euo pipefail
images=$(cd "$(dirname "$0")" && pwd)
root=$images/../..
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go -C "$root" build -o "$work" ./cmd/pinch ./internal/manual/cover
cd "$work"
dpi=144

pinch() { ./pinch "$@" >/dev/null; }

# plot NAME ARGUMENTS
plot() { pinch plot "${@:2}" --dpi $dpi -o "$images/$1.png"; }

# matrix ROWS COLUMNS FORMULA prints a matrix whose cells are an awk formula of r and c, which count from 0.
# The formula may use u, which is uniform from 0 to 1 (Park and Miller's generator, the same in every awk).
matrix() {
  awk -v rows="$1" -v columns="$2" 'BEGIN {
    seed = 20240607
    for (r = 0; r < rows; r++) for (c = 0; c < columns; c++) {
      seed = seed * 16807 % 2147483647
      u = seed / 2147483647
      printf "%g%s", '"$3"', c + 1 < columns ? "," : "\n"
    }
  }'
}

cat >cell.cir <<'END'
An RRAM cell: set and reset
.model mem stanford
V1 drive 0 SIN(0 2.2 10k)
R1 drive in 20
N1 in 0 mem gap0=1.2n
.save v(in) @n1[i] @n1[gap]
.tran 0.02u 200u 100u
END
pinch cell.cir -r cell.raw
plot plot-waveforms cell.raw
plot plot-log-loop cell.raw '@n1[i]' -x 'v(in)' --ylog
pinch plot cell.raw '@n1[i]' -x 'v(in)' --ylog --title '' --xlabel voltage --ylabel current --size 85x60mm --dpi $dpi -o "$images/plot-paper.png"
pinch "$root/circuits/models/yakopcic.cir" -r yakopcic.raw
plot plot-loop yakopcic.raw '@n1[i]' -x 'v(in)'
pinch "$root/circuits/veriloga/loop.cir" -r filament.raw
plot veriloga-loop filament.raw '@n1[i]' -x 'v(in)'
pinch compare "$root/circuits/models/yakopcic.cir" --signals '@n1[i]' --plot "$images/compare.png" --plot-dpi $dpi

cat >rlc.cir <<'END'
RLC low-pass filter
V1 in 0 AC 1
R1 in a 30
L1 a out 10m
C1 out 0 1u
.save v(out)
.ac dec 100 10 100k
END
pinch rlc.cir -r ac.raw
plot plot-bode ac.raw

cat >rc.cir <<'END'
RC filter
.param r=1k
V1 in 0 PWL(0 0 1u 1)
R1 in out {r}
C1 out 0 {agauss(1u, 0.05u, 1)}
.save v(out)
.tran 10u 5m
.meas tran delay when v(out)=0.632
END
sed 's/{agauss.*/1u/' rc.cir >fixed.cir
pinch sweep fixed.cir --param r=500:3k:500 -r runs.raw
plot plot-family runs.raw
pinch sweep rc.cir --samples 400 --table mc.csv
plot plot-histogram mc.csv delay --limit delay=:1.08m --xlabel 'delay (s)'
pinch sweep "$root/circuits/sweeps/haas_protocol1.cir" --table window.csv
plot plot-window window.csv --title 'A pair of pulses' --xlabel 'gap (s)' --ylabel 'change (S)'

{
  echo 'Twelve neurons'
  echo '.model cell lif(taum=10m r=1meg vth=0.5 tref=2m)'
  for k in $(seq 12); do
    echo "I$k 0 in$k SIN(0.3u {0.4u+$k*0.1u} 15)"
    echo "N$k in$k out$k pre$k post$k cell"
  done
  echo '.tran 0.1m 200m'
} >net.cir
pinch net.cir -r net.raw
plot plot-raster net.raw 'v(out*)' --raster

matrix 24 40 'sin(r/3)*cos(c/4) + (u - 0.5)/2' >weights.csv
plot plot-matrix weights.csv --zlabel weight

map() { pinch crossbar "${@:2}" --map "$1=$images/crossbar-$1.png" --plot-dpi $dpi; }
model='pershin(r2=50k alpha=0 beta=2g)'
matrix 48 64 '1e-6 + 9e-6*u' >g.csv
map voltage g.csv --row-wire 50 --col-wire 100
matrix 12 16 10000 >r.csv
echo 4,12,2.4 >pulses.csv
map disturbance r.csv --ohms --model "$model" --write pulses.csv --pulse 1u --row-wire 20 --col-wire 20
matrix 16 16 10000 >r.csv
matrix 16 16 '1/(150e-6 + 100e-6*cos(sqrt((r - 7.5)^2 + (c - 7.5)^2)*0.9))' >rings.csv
map state r.csv --ohms --model "$model" --target rings.csv --volts 1.8 --pulse 10u --stuck-off 0.02 --range 20u:250u

matrix 128 128 '1e-6 + 99e-6*u' >large.csv
pinch crossbar large.csv --row-wire 2 --col-wire 2 --map voltage=volts.csv
./cover cell.raw volts.csv window.csv "$images/readme.png"

cp -R "$root/circuits" .
sed -n '/^```sh$/,/^```$/{/^```/!p;}' "$images/../tutorial.md" | PATH=$work:$PATH bash -e >/dev/null
for name in fit cell gate drop; do
  cp "circuits/tutorial/$name.png" "$images/tutorial-$name.png"
done
