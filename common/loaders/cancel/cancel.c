#include "loaders/cancel/cancel.h"

const Loader cancel_loader = {
    .type = "cancel",
    .options = (const Option[]){{"ticket", OPTION_TEXT, .required = true}, {0}},
};
