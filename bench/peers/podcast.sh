#!/bin/sh
# The podcast job in two passes of ffmpeg, by the quickest way that we know. The first pass measures the mix without true
# peaks. The second applies a gain and a limiter of sample peaks, and encodes with the same settings of LAME as ours.
# So it does less than Drumhead: it neither makes up for the limiter nor checks the MP3. ffmpeg's `loudnorm` does limit
# true peaks, but it works at 192 kHz, and is far slower.
set -e
MIX='[0]atempo=1.25,pan=stereo|c0=c0|c1=c0[talk];[1]volume=-14dB[bed];[talk][bed]amix=normalize=0'
pass() {
  filters=$1
  shift
  ffmpeg -nostdin -nostats -i talk.mp3 -i bed.mp3 -filter_complex "$MIX,$filters" "$@" 2>&1
}

gain=$(pass ebur128=framelog=verbose -f null - | awk '$1 == "I:" { lufs = $2 } END { print -16 - lufs }')
pass "volume=${gain}dB,alimiter=limit=-1.5dB:level=false" -b:a 192k -compression_level 3 out.mp3
