"""The two ends of the scale, for studies whose states file does not word them.

The English is model-written and the rest model-translated.
"""

from estimation.answers.tables import DEAD, FULL_HEALTH, StateInfo

ENDPOINTS = {
    FULL_HEALTH: StateInfo(
        FULL_HEALTH,
        "Full health",
        {
            "en": "This person has no health problems of any kind, in body or in mind.",
            "nl": "Deze persoon heeft geen enkel gezondheidsprobleem, lichamelijk of geestelijk.",
            "hu": "Ennek a személynek semmilyen testi vagy lelki egészségi problémája nincs.",
            "it": "Questa persona non ha alcun problema di salute, né fisico né mentale.",
            "sv": "Den här personen har inga hälsoproblem alls, varken fysiska eller psykiska.",
            "fr": "Cette personne n'a aucun problème de santé, ni physique ni mental.",
            "ko": "이 사람은 몸과 마음에 아무런 건강 문제가 없습니다.",
        },
        framings="chronic",
    ),
    DEAD: StateInfo(
        DEAD,
        "Dead",
        {
            "en": "This person is dead.",
            "nl": "Deze persoon is dood.",
            "hu": "Ez a személy meghalt.",
            "it": "Questa persona è morta.",
            "sv": "Den här personen är död.",
            "fr": "Cette personne est morte.",
            "ko": "이 사람은 사망했습니다.",
        },
        framings="chronic",
    ),
}
