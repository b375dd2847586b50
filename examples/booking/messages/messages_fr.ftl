## Toutes les pages

hotels = Hôtels
account = Compte
logOut = Se déconnecter
cancel = Annuler

## Le compte

welcome = Bienvenue
slogan = Trouvez une chambre pour la nuit
demoHint = Pour faire un tour, saisissez <b>demo</b> comme identifiant et comme mot de passe.
username = Identifiant
password = Mot de passe
logIn = Se connecter
register = S’inscrire
openAccount = Ouvrir un compte
fullName = Nom complet
repeatPassword = Confirmation du mot de passe
usernameLetters = Utilisez des minuscules sans accent, des chiffres, des points, des tirets et des tirets bas.
usernameTaken = Cet identifiant est déjà pris.
correctFields = Veuillez corriger les champs signalés.
registered = Votre compte { $username } est créé. Vous pouvez vous connecter.
passwordTitle = Changer votre mot de passe
currentPassword = Mot de passe actuel
newPassword = Nouveau mot de passe
changePassword = Changer le mot de passe
wrongPassword = Ce n’est pas votre mot de passe actuel.
passwordChanged = Votre mot de passe a été changé.

## La page principale

whereTo = Où allez-vous ?
search = Recherche
nameOrPlace = Nom ou lieu
findHotels = Chercher
viewHotel = Voir l’hôtel
noHotel = Aucun hôtel ne correspond.
found = { $count ->
    [one] { $count } hôtel trouvé
   *[other] { $count } hôtels trouvés
}
previous = Précédente
next = Suivante
pageOf = Page { $page } sur { $pages }
inProgress = En cours
discard = Abandonner
lookingAt = Présentation : { EL("hotel.name") }
choosingDates = Choix des dates : { EL("hotel.name") }
reviewing = À confirmer : { EL("hotel.name") }, à partir du { DATETIME(EL("booking.checkinDate"), dateStyle: "medium") }
yourBookings = Vos réservations
noBookings = Vous n’en avez pas encore.
stay = Du { $from } au { $to }
receipt = { $total }, réservation nº { $number }
cancelBooking = Annuler le séjour
bookingCancelled = Votre réservation à { $hotel } est annulée.

## L’annuaire

allHotels = Tous les hôtels
hotelName = Nom
city = Ville
country = Pays

## La réservation

step = Étape { $number } sur 3
address = Adresse
rooms = Chambres
oneNight = Une nuit
bookHotel = Réserver
bookTitle = Réserver à { $hotel }
checkIn = Arrivée
checkOut = Départ
beds = Lits
oneBed = Un lit double
twoBeds = Deux lits simples
threeBeds = Trois lits simples
cardNumber = Numéro de carte
anyDigits = 16 chiffres au choix
cardName = Nom sur la carte
proceed = Continuer
cardDigits = Un numéro de carte a 16 chiffres.
cardMissing = Veuillez d’abord saisir votre carte.
inThePast = L’arrivée ne doit pas être dans le passé.
noNights = Le départ doit être postérieur à l’arrivée.
tooLong = Un séjour compte au plus 365 nuits.
reviewTitle = Vérifiez votre séjour à { $hotel }
card = Carte
cardEnding = { $name }, se terminant par { $digits }
total = Total
forNights = { $count ->
    [one] pour { $count } nuit
   *[other] pour { $count } nuits
}
confirm = Confirmer
revise = Modifier
soldOut = { $hotel } est complet à ces dates. Veuillez en choisir d’autres.
confirmed = Merci. Votre réservation à { $hotel } porte le numéro { $number }.
