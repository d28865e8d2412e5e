"""The handout's text. It stands in for the speaker, and is true of any sound."""

TITLE = "How were the notes found?"
INTRODUCTION = (
    "A microphone hears no notes, only air that shakes. These pages follow one sound, step by "
    "step, from that shaking to the names of its notes. The method is the Fourier transform."
)

# By the name of the step. The whistle is live, and is not printed.
SENTENCES = {
    "chord": "In this picture of the sound, time runs to the right, and higher sounds draw "
    "higher lines.",
    "wiggle": "The microphone gives only the pressure of the air, which rises and falls many "
    "times a second.",
    "numbers": "The computer measures that pressure at even steps of time, and each number "
    "is called a sample.",
    "plain wave": "The simplest sound is a smooth, even swing, and its swings in one second are "
    "its frequency, in hertz (Hz).",
    "overtones": "A string also swings two, three and more times as fast as its note, and these "
    "overtones give an instrument its own sound.",
    "sum": "The air simply adds up all the waves, so finding the notes means undoing a sum.",
    "turning": "The height of an arrow that turns evenly draws a plain wave.",
    "chained": "Arrows laid tip to tail add up their waves.",
    "drawing": "With enough arrows, each turning at its own speed, any sound can be drawn.",
    "test wave": "To ask whether a frequency is in the sound, we make a plain wave of that "
    "frequency.",
    "wrong guess": "We multiply the sound by the test wave; after a wrong guess the two agree as "
    "often as they disagree, so the total is near zero.",
    "right guess": "After a right guess the two rise and fall together, so most products are "
    "positive, and the total is large.",
    "out of step": "Even a right guess totals zero if its test wave starts a quarter of a swing "
    "late.",
    "two test waves": "So we use two test waves, a quarter of a swing apart, which are called "
    "the cosine and the sine.",
    "arrow": "The two totals are the sides of an arrow, whose length says how strong the wave "
    "is, and whose angle says where it starts.",
    "walks": "The same sum can be drawn as a walk, in which the guess turns the walker and the "
    "sound pushes, and only a right guess gets far.",
    "sweep": "The Fourier transform tries every guess in turn, and draws each total as a bar.",
    "mirror": "If the guesses go on past half the rate of the samples, the bars repeat backwards.",
    "alias": "They repeat because a fast wave and a slow one can pass through the very same "
    "samples.",
    "longer": "Two close frequencies take a long time to fall out of step, so a longer piece of "
    "sound gives narrower bars and sharper peaks.",
    "merged": "In a very short piece of sound, one bar is wide enough to hold two notes.",
    "parted": "In a longer piece of the same sound, the bars are narrow enough to part them.",
    "leak": "A wave whose frequency lies between two bars raises their neighbours too, which is "
    "called leakage.",
    "window": "Fading the sound in and out keeps the leakage near the peak, but makes the peak "
    "a little wider.",
    "copy": "The transform can be run backwards, so a few bars can be turned into sound again.",
    "closer copy": "The more peaks we keep, the closer the copy comes to the sound.",
    "question": "Each peak is a plain wave in the sound, but not every plain wave is a note.",
    "notes": "A peak at two, three or more times the frequency of a note counts as its overtone, "
    "and has its colour.",
    "counting": "The bars are evenly spaced, so a bar's number times that spacing is its "
    "frequency.",
    "answer": "Each note's frequency belongs to one key of the piano, and the keys together "
    "name the chord.",
}
