"""What a study is: its states and their wording, its protocol, samples and members."""
