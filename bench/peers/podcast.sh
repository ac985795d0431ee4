#!/bin/sh
# The podcast job in two passes of ffmpeg: one measures the mix, and one writes it. The argument names the method.
#
# `ebur128` is the quickest way that we know. It measures without true peaks, and then applies a gain and a limiter of
# sample peaks. So it does less than Drumhead: it neither makes up for the limiter nor checks the MP3.
# `loudnorm` is ffmpeg's own filter for the job, which limits true peaks at 192 kHz.
set -e
MIX='[0]atempo=1.25,pan=stereo|c0=c0|c1=c0[talk];[1]volume=-14dB[bed];[talk][bed]amix=normalize=0'
pass() {
  filters=$1
  shift
  ffmpeg -nostdin -nostats -i talk.mp3 -i bed.mp3 -filter_complex "$MIX,$filters" "$@" 2>&1
}

if [ "$1" = ebur128 ]; then
  gain=$(pass ebur128=framelog=verbose -f null - | awk '$1 == "I:" { lufs = $2 } END { print -16 - lufs }')
  level="volume=${gain}dB,alimiter=limit=-1.5dB:level=false"
else
  target=loudnorm=I=-16:TP=-1:LRA=20
  measured=$(pass $target:print_format=json -f null - | awk -F'"' '$2 ~ /^input_/ { printf ":measured_%s=%s", substr($2, 7), $4 }')
  level=$target$measured
fi
pass "$level" -ar 44100 -b:a 192k out.mp3
