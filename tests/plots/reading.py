"""What a picture shows, read back from its axes."""


def drawn(ax, kind):
    return [each for each in ax.collections if isinstance(each, kind)]


def legend_of(ax):
    legend = ax.get_legend()
    return " ".join(text.get_text() for text in (legend.get_title(), *legend.get_texts()))
