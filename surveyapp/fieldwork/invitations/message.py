"""The words of an invitation and of its reminder."""

from surveyapp.studies.languages import say


def compose(link: str, *, reminder: bool) -> tuple[str, str]:
    """Subject and body in the current language."""
    if reminder:
        subject = say("Reminder: a survey about health")
        opening = say("We recently invited you to a survey about health. There is still time.")
        closing = say("If you have already started, the link takes you back to where you stopped.")
    else:
        subject = say("Invitation to a survey about health")
        opening = say("You are invited to take part in a research survey about health.")
        closing = say("The first page explains the study. You can decide there.")
    paragraphs = [
        opening,
        say("This link is for you alone. Please do not pass it on:") + f"\n{link}",
        closing,
        say("Taking part is voluntary. If you would rather not, you can ignore this message."),
    ]
    # A study's own translation may hold line breaks, which a header must not.
    return " ".join(subject.split()), "\n\n".join(paragraphs) + "\n"
