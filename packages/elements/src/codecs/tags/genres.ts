/** The genres that ID3 and MP4 refer to by number: the 80 of ID3v1, and those that Winamp added. */
const GENRES = `Blues|Classic Rock|Country|Dance|Disco|Funk|Grunge|Hip-Hop|Jazz|Metal
New Age|Oldies|Other|Pop|R&B|Rap|Reggae|Rock|Techno|Industrial
Alternative|Ska|Death Metal|Pranks|Soundtrack|Euro-Techno|Ambient|Trip-Hop|Vocal|Jazz+Funk
Fusion|Trance|Classical|Instrumental|Acid|House|Game|Sound Clip|Gospel|Noise
AlternRock|Bass|Soul|Punk|Space|Meditative|Instrumental Pop|Instrumental Rock|Ethnic|Gothic
Darkwave|Techno-Industrial|Electronic|Pop-Folk|Eurodance|Dream|Southern Rock|Comedy|Cult|Gangsta
Top 40|Christian Rap|Pop/Funk|Jungle|Native American|Cabaret|New Wave|Psychedelic|Rave|Showtunes
Trailer|Lo-Fi|Tribal|Acid Punk|Acid Jazz|Polka|Retro|Musical|Rock & Roll|Hard Rock
Folk|Folk-Rock|National Folk|Swing|Fast Fusion|Bebop|Latin|Revival|Celtic|Bluegrass
Avantgarde|Gothic Rock|Progressive Rock|Psychedelic Rock|Symphonic Rock|Slow Rock|Big Band|Chorus|Easy Listening|Acoustic
Humour|Speech|Chanson|Opera|Chamber Music|Sonata|Symphony|Booty Bass|Primus|Porn Groove
Satire|Slow Jam|Club|Tango|Samba|Folklore|Ballad|Power Ballad|Rhythmic Soul|Freestyle
Duet|Punk Rock|Drum Solo|A Cappella|Euro-House|Dance Hall|Goa|Drum & Bass|Club-House|Hardcore Techno
Terror|Indie|BritPop|Afro-Punk|Polsk Punk|Beat|Christian Gangsta Rap|Heavy Metal|Black Metal|Crossover
Contemporary Christian|Christian Rock|Merengue|Salsa|Thrash Metal|Anime|Jpop|Synthpop|Abstract|Art Rock
Baroque|Bhangra|Big Beat|Breakbeat|Chillout|Downtempo|Dub|EBM|Eclectic|Electro
Electroclash|Emo|Experimental|Garage|Global|IDM|Illbient|Industro-Goth|Jam Band|Krautrock
Leftfield|Lounge|Math Rock|New Romantic|Nu-Breakz|Post-Punk|Post-Rock|Psytrance|Shoegaze|Space Rock
Trop Rock|World Music|Neoclassical|Audiobook|Audio Theatre|Neue Deutsche Welle|Podcast|Indie Rock|G-Funk|Dubstep
Garage Rock|Psybient`.split(/[|\n]/);

/** The name of a genre, if its number has one. */
export const genreName = (number: number): string | undefined => GENRES[number];

function referredTo(reference: string): string | undefined {
  if (reference === 'RX') return 'Remix';
  if (reference === 'CR') return 'Cover';
  return /^\d+$/.test(reference) ? genreName(Number(reference)) : undefined;
}

/** The genres in one value of a TCON frame, such as `17`, `(17)`, `(51)(39)`, `(4)Eurodisco` or `Rock`. */
export function genresIn(text: string): string[] {
  const [, references = '', rest = ''] = /^((?:\((?:\d{1,3}|RX|CR)\)){0,20})(.*)$/s.exec(text) ?? [];
  const numbered = (references.match(/\w+/g) ?? []).map((each) => referredTo(each) ?? `(${each})`);
  // A bracket that begins a name is doubled.
  const named = referredTo(rest) ?? rest.replace(/^\(\(/, '(').trim();
  return [...new Set([...numbered, named])];
}
